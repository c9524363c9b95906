// The toolbar, the pointer and the keyboard.

const ZOOM_STEP = 1.6;
const DRAG_PIXELS = 4;

function readToolbar() {
  const resource = byId("resource").value;
  Object.assign(view, {
    search: byId("search").value,
    resource: resource === "" ? null : Number(resource),
    show: byId("show").value,
    order: byId("order").value,
    links: byId("links").checked,
  });
  if (filtering()) view.folded.clear();
}

function readFilters() {
  readToolbar();
  updateRows();
  if (view.rowOf.has(view.selected)) taskList.reveal(view.rowOf.get(view.selected));
  else byId("rows").scrollTop = 0;
}

/** Select a task, undoing whatever hides it. */
function goTo(task) {
  if (!view.rowOf.has(task)) {
    for (const above of summariesAbove(task)) view.folded.delete(above);
    byId("search").value = byId("resource").value = "";
    byId("show").value = "all";
    if (task.kind === "summary") byId("order").value = "plan";
    readFilters();
  }
  select(task);
  byId("gantt").scrollIntoView({ block: "nearest" });
  byId("rows").focus({ preventScroll: true });
}

function zoom(factor) {
  const [start, finish] = view.range;
  const selected = view.selected?.start;
  zoomBy(factor, selected >= start && selected <= finish ? selected : (start + finish) / 2);
  drawSoon();
}

function panTo(start) {
  setRange(start, rangeLength());
  drawSoon();
}

const tickUnder = (event) => view.range[0] + (event.clientX - byId("axis").getBoundingClientRect().left) * screen.scale.pixel;

function onRowKey(event) {
  const row = view.rowOf.get(view.selected) ?? -1;
  const page = Math.max(1, Math.floor(byId("rows").clientHeight / ROW_HEIGHT) - 1);
  const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
  const side = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const summary = view.selected?.kind === "summary" && view.order === "plan" ? view.selected : null;
  if (event.key in moves && view.rows.length) select(view.rows[clamp(row + moves[event.key], 0, view.rows.length - 1)]);
  else if (side && summary && view.folded.has(summary) === side > 0) setFolded(summary, side < 0);
  else if (side) panTo(view.range[0] + (side * rangeLength()) / 5);
  else return;
  event.preventDefault();
}

function onShortcut(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input[type=search], select")) return;
  const control = { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "zoom-fit" }[event.key];
  if (control) byId(control).click();
  else if (event.key === "/") byId("search").focus();
  else return;
  event.preventDefault();
}

function onWheel(event) {
  const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
  if (event.ctrlKey || event.metaKey) {
    zoomBy(2 ** (-clamp(event.deltaY, -100, 100) / 150), clamp(tickUnder(event), ...view.range));
    drawSoon();
  } else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    panTo(view.range[0] + sideways * screen.scale.pixel);
  } else return;
  event.preventDefault();
}

/** A press on a chart is a drag if it moves, and otherwise a click on its row. */
function watchPointer(list) {
  let press = null;
  list.addEventListener("pointerdown", (event) => {
    const onChart = tickUnder(event) >= view.range[0] && event.target !== list;
    press = onChart ? { x: event.clientX, start: view.range[0], dragged: false } : null;
  });
  list.addEventListener("pointermove", (event) => {
    if (!press || !event.buttons || !zoomedIn()) return;
    press.dragged ||= Math.abs(event.clientX - press.x) > DRAG_PIXELS;
    if (!press.dragged) return;
    list.setPointerCapture(event.pointerId);
    panTo(press.start - (event.clientX - press.x) * screen.scale.pixel);
  });
  list.addEventListener("click", (event) => {
    const task = tasks[event.target.closest(".row")?.dataset.task];
    if (!task || press?.dragged) return;
    if (event.target.matches(".fold")) setFolded(task, !view.folded.has(task));
    select(task);
    if (!host.onSelect) byId("details").scrollIntoView({ block: "nearest", behavior: "smooth" });
  });
  list.addEventListener("wheel", onWheel, { passive: false });
}

function connectControls() {
  for (const id of ["search", "resource", "show", "order", "links"]) byId(id).addEventListener("input", readFilters);
  byId("search").addEventListener("keydown", (event) => {
    const match = event.key === "Enter" && matchingTasks().find((task) => view.rowOf.has(task));
    if (match) goTo(match);
  });
  byId("zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
  byId("zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
  byId("zoom-fit").addEventListener("click", () => {
    view.range = WHOLE_TIME;
    drawSoon();
  });
  byId("pan").addEventListener("input", ({ target }) => {
    panTo(WHOLE_TIME[0] + (target.value / target.max) * (WHOLE_TIME[1] - WHOLE_TIME[0] - rangeLength()));
  });
  byId("rows").addEventListener("keydown", onRowKey);
  byId("loads").addEventListener("pointermove", (event) => {
    const tile = event.target.closest(".tile");
    if (tile) tile.title = describeLoadAt(resources[tile.dataset.resource], tickUnder(event));
  });
  for (const id of ["rows", "loads"]) watchPointer(byId(id));
  byId("gantt").addEventListener("keydown", onShortcut);
  const followLink = (event) => {
    const task = tasks[event.target.closest("[data-go-to]")?.dataset.goTo];
    if (task) goTo(task);
  };
  document.addEventListener("click", followLink, { signal: lifetime.signal });
  const resizing = new ResizeObserver(() => sizeOfRows() === screen.size || drawSoon());
  resizing.observe(byId("rows"));
  lifetime.signal.addEventListener("abort", () => resizing.disconnect());
}
