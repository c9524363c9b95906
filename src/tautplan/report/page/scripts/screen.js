// The Gantt chart and the loads on screen, kept in step with the view.

const screen = { columns: [], scale: null, frame: 0, size: "" };
const sizeOfRows = () => `${byId("rows").clientWidth} ${byId("rows").clientHeight}`;

const taskList = new TiledList(byId("rows"), {
  itemHeight: ROW_HEIGHT,
  perTile: 20,
  draw(tile, first, count) {
    const rows = view.rows.slice(first, first + count).map((task) => {
      const row = taskRow(task, screen.columns);
      return Object.assign(row, { id: `task-${task.index}`, ariaSelected: task === view.selected });
    });
    tile.table.replaceChildren(...rows);
    drawBars(tile.chart, first, count, screen.scale, view.selected);
  },
});

const loadList = new TiledList(byId("loads"), {
  itemHeight: LOAD_HEIGHT,
  perTile: 1,
  draw(tile, first) {
    const resource = shownResources()[first];
    tile.box.dataset.resource = resources.indexOf(resource);
    tile.table.replaceChildren(loadLabel(resource));
    drawLoad(tile.chart, resource, screen.scale);
  },
});

function drawScreen() {
  cancelAnimationFrame(screen.frame);
  Object.assign(screen, { frame: 0, size: sizeOfRows() });
  const width = byId("rows").clientWidth;
  if (!width) return; // Hidden while printing.
  const { columns, chartWidth } = fitColumns(byId("gantt"), width);
  Object.assign(screen, { columns, scale: timescale(view.range, chartWidth) });
  byId("headings").replaceChildren(headerRow(columns));
  drawAxis(byId("axis"), screen.scale);
  taskList.reset(view.rows.length);
  loadList.reset(shownResources().length);
  if (view.rowOf.has(view.selected)) byId("rows").setAttribute("aria-activedescendant", `task-${view.selected.index}`);
  else byId("rows").removeAttribute("aria-activedescendant");

  const spare = WHOLE_TIME[1] - WHOLE_TIME[0] - rangeLength();
  const position = zoomedIn() ? (view.range[0] - WHOLE_TIME[0]) / spare : 0;
  const ariaValueText = view.range.map((tick) => showDay(Math.round(tick))).join(" to ");
  Object.assign(byId("pan"), { disabled: !zoomedIn(), value: position * byId("pan").max, ariaValueText });
}

/** Many changes within a frame, as from a wheel or a held key, cost one drawing. */
function drawSoon() {
  screen.frame ||= requestAnimationFrame(drawScreen);
}

function updateRows() {
  chooseRows();
  const all = showCount(tasks.filter((task) => task.kind !== "summary").length, "task");
  byId("count").textContent = filtering() ? `${showNumber(view.matches)} found` : all;
  byId("no-rows").hidden = view.rows.length > 0;
  byId("rows").ariaRowCount = view.rows.length;
  drawScreen();
}

function select(task) {
  view.selected = task;
  showDetails(task);
  host.onSelect?.(task);
  if (view.rowOf.has(task)) taskList.reveal(view.rowOf.get(task));
  const resource = resources[task.waitsFor ?? task.uses[0]?.[0]];
  if (shownResources().includes(resource)) loadList.reveal(shownResources().indexOf(resource));
  if (task.finish < view.range[0] || task.start > view.range[1]) {
    setRange(task.start - rangeLength() / 3, rangeLength());
  }
  drawSoon();
}

function setFolded(task, folded) {
  view.folded[folded ? "add" : "delete"](task);
  updateRows();
}
