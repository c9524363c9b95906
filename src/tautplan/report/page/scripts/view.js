// What the reader has chosen to see: which rows, which stretch of time, which task.

const SHOWN = {
  all: () => true,
  chain: (task) => task.onChain,
  critical: (task) => task.critical && task.kind !== "summary",
  moved: (task) => task.shift && task.kind !== "summary",
  changed: (task) => task.was && task.kind !== "summary",
  late: (task) => task.missed,
  overdue: (task) => task.overdue,
  urgent: (task) => task.priority > plan.normalPriority,
  milestones: (task) => task.kind === "milestone",
};

const WHOLE_TIME = plan.span;
const LEAST_TIME = Math.min(plan.dated ? 6 * HOUR : 4, WHOLE_TIME[1] - WHOLE_TIME[0]);

const view = {
  search: "",
  resource: null,
  show: "all",
  order: "plan",
  links: true,
  folded: new Set(),
  selected: null,
  range: WHOLE_TIME,
  rows: [],
  rowOf: new Map(),
  matches: 0,
};

const searchable = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const filtering = () => view.search.trim() !== "" || view.resource !== null || view.show !== "all";

function* summariesAbove(task) {
  for (let above = tasks[task.parent]; above; above = tasks[above.parent]) yield above;
}

function matchingTasks() {
  const words = searchable(view.search).split(/\s+/).filter(Boolean);
  return tasks.filter(
    (task) =>
      SHOWN[view.show](task) &&
      (view.resource === null || task.uses.some(([resource]) => resource === view.resource)) &&
      words.every((word) => (task.text ??= searchable(`${task.id} ${task.name}`)).includes(word)),
  );
}

/** In the plan's order a match keeps the summaries above it, which say where it belongs. */
function chooseRows() {
  const found = matchingTasks();
  if (view.order === "start") {
    view.rows = found.filter((task) => task.kind !== "summary" || filtering());
    view.rows.sort((one, other) => one.start - other.start || one.finish - other.finish);
  } else {
    const kept = new Set(found.flatMap((task) => [task, ...summariesAbove(task)]));
    const open = (task) => ![...summariesAbove(task)].some((above) => view.folded.has(above));
    view.rows = tasks.filter((task) => kept.has(task) && open(task));
  }
  view.matches = found.filter((task) => task.kind !== "summary" || filtering()).length;
  view.rowOf = new Map(view.rows.map((task, row) => [task, row]));
}

function shownResources() {
  return view.resource === null
    ? resources.filter((resource) => resource.load)
    : [resources[view.resource]].filter((resource) => resource.load);
}

function setRange(start, length) {
  const [first, last] = WHOLE_TIME;
  const kept = clamp(length, LEAST_TIME, last - first);
  const from = clamp(start, first, last - kept);
  view.range = [from, from + kept];
}

const rangeLength = () => view.range[1] - view.range[0];
const zoomedIn = () => rangeLength() < (WHOLE_TIME[1] - WHOLE_TIME[0]) * (1 - 1e-9);

/** Zoom so that the tick `about` stays where it is. */
function zoomBy(factor, about) {
  const length = Math.max(LEAST_TIME, rangeLength() / factor);
  setRange(about - ((about - view.range[0]) * length) / rangeLength(), length);
}
