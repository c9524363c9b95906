// The task table beside the bars.

const hasOutline = tasks.some((task) => task.kind === "summary");
const showsIds = tasks.some((task) => task.id !== task.name) && !(host.compact && tasks.some((task) => task.id.length > 11));
const blankOr = (value, show) => (value === undefined ? "" : show(value));
const showDuration = (task) => showNumber(task.length) + (task.elapsed ? "e" : "");
const showTeam = (task) => (task.team ?? []).map(([, names]) => names).join(", ");
const showPriority = (task) => blankOr(task.priority, String);
const indent = (task) => (view.order === "plan" && hasOutline ? Math.min(task.depth, 8) * 12 + 16 : 0);

// `spare` columns give way on a narrow screen.
const COLUMNS = [
  { title: "ID", text: (task) => task.id, style: "id", most: 130, used: showsIds },
  { title: "Task", text: (task) => task.name, style: "name", most: 420 },
  { title: "Assigned", text: showTeam, style: "team", most: 150, used: !host.compact && tasks.some((task) => task.team), spare: true },
  { title: "Priority", text: showPriority, used: !host.compact && tasks.some((task) => task.priority !== undefined), spare: true },
  { title: "Mode", text: (task) => blankOr(task.mode, String), used: tasks.some((task) => task.mode), spare: true },
  { title: "Start", text: (task) => showDay(task.start, task.start === task.finish && task.closes) },
  { title: "Finish", text: (task) => showDay(task.finish, task.closes), used: !host.compact, spare: true },
  { title: plan.dated ? "Days" : "Length", text: showDuration, spare: true },
  { title: "Moved", text: (task) => blankOr(task.shift, showShift), used: plan.levelled && !plan.kept && !comparing, spare: true },
  { title: "Change", text: (task) => blankOr(task.change, showShift), used: comparing, spare: true },
  { title: "Float", text: (task) => blankOr(task.totalFloat, showNumber), used: plan.levelled && !host.compact, spare: true },
].filter((column) => column.used ?? true);

/** Each column is as wide as its longest text. Measuring every row of a large plan would be slow. */
function measureColumns() {
  const pen = document.createElement("canvas").getContext("2d");
  for (const column of COLUMNS) {
    const isName = column.style === "name";
    pen.font = `${isName ? 600 : 400} 12px ${FONT.family}`;
    const extra = (task) => (isName ? indent(task) + (task.missed ? 40 : 0) : 0);
    const sized = tasks.map((task) => ({ text: column.text(task), extra: extra(task) }));
    sized.sort((one, other) => other.text.length * 7 + other.extra - one.text.length * 7 - one.extra);
    const widths = sized.slice(0, 60).map(({ text, extra }) => pen.measureText(text).width + extra);
    const heading = pen.measureText(column.title).width * 1.1;
    column.width = Math.ceil(Math.min(column.most ?? 160, Math.max(heading, ...widths))) + 12;
  }
}

/** Fit the table into a share of the width, and return what is left for the chart. Long names wrap. */
function fitColumns(target, width) {
  const narrow = width < (host.compact ? 700 : 900);
  const shown = COLUMNS.filter((column) => !(narrow && (column.spare || (width < 600 && column.style !== "name"))));
  const name = shown.find((column) => column.style === "name");
  const others = shown.reduce((sum, column) => sum + (column === name ? 0 : column.width), 0);
  const room = Math.max(Math.min(250, width * 0.45), width * 0.5 - others);
  const nameWidth = Math.round(clamp(name.width, Math.min(room, Math.min(540, width * 0.42) - others), room));
  const widths = shown.map((column) => `${column === name ? nameWidth : column.width}px`);
  target.style.setProperty("--columns", widths.join(" "));
  target.style.setProperty("--table", `${others + nameWidth}px`);
  return { columns: shown, chartWidth: Math.max(60, Math.floor(width - others - nameWidth)) };
}

function headerRow(columns) {
  const cells = columns.map((column) => element("span", column.style ?? "number", column.title));
  return element("div", "row", ...cells);
}

function nameCell(task) {
  const name = element("span", "text", task.name);
  const cell = element("span", "name", name);
  cell.style.paddingLeft = `${indent(task) + 6}px`;
  if (task.kind === "summary" && view.order === "plan") cell.prepend(element("span", "fold"));
  if (task.missed) cell.append(element("span", "flag", "late"));
  return cell;
}

/** For a screen reader: the cells with their headings, and what only the bar shows. */
function spoken(task) {
  const cells = COLUMNS.filter((column) => column.text(task)).map((column) => `${column.title} ${column.text(task)}`);
  return [...cells, task.critical && "critical", task.missed && "late"].filter(Boolean).join(", ");
}

function taskRow(task, columns) {
  const cells = columns.map((column) => {
    const cell = column.style === "name" ? nameCell(task) : element("span", column.style ?? "number", column.text(task));
    if (column.style) cell.title = column.text(task);
    return Object.assign(cell, { role: "gridcell" });
  });
  const row = element("div", `row ${task.kind}`, ...cells);
  Object.assign(row, { role: "row", ariaRowIndex: view.rowOf.get(task) + 1, ariaLabel: spoken(task) });
  row.ariaLevel = view.order === "plan" ? task.depth + 1 : 1;
  if (task.kind === "summary") row.ariaExpanded = !view.folded.has(task);
  row.dataset.task = task.index;
  return row;
}
