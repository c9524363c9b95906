// The view as it is carried from one schedule of a plan to the next. Tasks and resources are named by id.

const MENUS = ["search", "show", "order"];

function saveView() {
  return {
    menus: Object.fromEntries(MENUS.map((id) => [id, byId(id).value])),
    resource: resources[view.resource]?.id,
    links: view.links,
    folded: [...view.folded].map((task) => task.id),
    selected: view.selected?.id,
    range: zoomedIn() ? view.range : undefined,
    scrolled: ["rows", "loads"].map((id) => byId(id).scrollTop),
  };
}

function restoreView(saved) {
  for (const [id, value] of Object.entries(saved.menus ?? {})) {
    const menu = byId(id);
    if (!menu.options || [...menu.options].some((option) => option.value === value)) menu.value = value;
  }
  const resource = resources.findIndex((each) => each.id === saved.resource);
  if (resource >= 0) byId("resource").value = resource;
  byId("links").checked = saved.links ?? true;
  if (saved.range) setRange(saved.range[0], saved.range[1] - saved.range[0]);
  const folded = new Set(saved.folded);
  view.folded = new Set(tasks.filter((task) => folded.has(task.id)));
  readToolbar();

  // Scrolling and selecting come before the drawing, so that the chart is drawn once.
  chooseRows();
  taskList.resize(view.rows.length);
  loadList.resize(shownResources().length);
  const selected = tasks.find((task) => task.id === saved.selected);
  if (saved.scrolled) [byId("rows").scrollTop, byId("loads").scrollTop] = saved.scrolled;
  if (selected) select(selected);
  updateRows();
}
