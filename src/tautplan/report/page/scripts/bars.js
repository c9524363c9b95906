// The Gantt chart of a run of rows. Heights are pixels from the top of the first row of all.

const ROW_HEIGHT = 28;

const middleOf = (row) => row * ROW_HEIGHT + 12;

function drawBars(target, first, count, scale, selected) {
  const [top, bottom] = [first * ROW_HEIGHT, (first + count) * ROW_HEIGHT];
  const rows = view.rows.slice(first, first + count).map((task, at) => ({ task, y: middleOf(first + at) }));
  const traces = [
    ...backdrop(scale, top, bottom),
    ...earlierTraces(rows, scale),
    ...linkTraces(first, count, scale, selected),
    ...barTraces(rows, scale),
    ...milestoneTraces(rows),
  ];
  drawOnTime(target, traces, scale, bottom - top, [bottom, top]);
}

/** A bar is never too short to see, and is cut near the edge, since browsers misdraw huge coordinates. */
function bar(start, finish, top, bottom, { pixel, range }) {
  const near = (tick) => clamp(tick, range[0] - 20 * pixel, range[1] + 20 * pixel);
  return box(near(start), near(Math.max(finish, start + 2.5 * pixel)), top, bottom);
}

function earlierTraces(rows, scale) {
  const [field, color] = comparing ? ["was", COLOURS.was] : ["before", COLOURS.before];
  const moved = rows.filter(({ task }) => task[field]);
  const isPoint = ({ task }) => task.kind === "milestone";
  const spans = moved.filter((row) => !isPoint(row)).map(({ task, y }) => bar(...task[field], y + 9, y + 12, scale));
  const points = moved.filter(isPoint).map(({ task, y }) => [task[field][0], y]);
  return [areas(spans, color), markers(points, { symbol: "diamond-open", size: 8, color })];
}

function barTraces(rows, scale) {
  const shapes = { plain: [], critical: [], done: [], paused: [], summary: [], effort: [] };
  for (const { task, y } of rows) {
    const { start, finish, kind } = task;
    if (kind === "summary") shapes.summary.push(bracket(task, y, scale));
    else if (kind === "effort") shapes.effort.push(bar(start, finish, y - 3, y + 3, scale));
    else if (kind === "task") {
      if (task.done !== undefined) shapes.done.push(bar(start, task.done, y - 6, y + 6, scale));
      if (task.resume > task.done) shapes.paused.push([[task.done, y], [task.resume, y]]);
      const left = task.done === finish ? [] : (task.bars ?? [[task.resume ?? start, finish]]);
      for (const [from, to] of left) shapes[task.critical ? "critical" : "plain"].push(bar(from, to, y - 6, y + 6, scale));
      for (const [from, to] of pausesOf(task)) shapes.paused.push([[from, y], [to, y]]);
    }
  }
  const edged = (color) => ({ line: { color, width: 1 } });
  return [
    lines(shapes.paused, COLOURS.muted, 1, "dot"),
    areas(shapes.done, COLOURS.done, edged(COLOURS.muted)),
    areas(shapes.plain, COLOURS.bar),
    areas(shapes.critical, COLOURS.critical, { fillpattern: STRIPES, ...edged(COLOURS.critical) }),
    areas(shapes.effort, "#fff", edged(COLOURS.bar)),
    areas(shapes.summary, COLOURS.ink),
  ];
}

function bracket(task, y, scale) {
  const [[left], [right]] = bar(task.start, task.finish, 0, 0, scale);
  const tip = Math.min(5 * scale.pixel, (right - left) / 2);
  const [top, under, bottom] = [y - 4, y + 1, y + 6];
  return [[left, top], [right, top], [right, bottom], [right - tip, under], [left + tip, under], [left, bottom]];
}

function milestoneTraces(rows) {
  const at = (test, field) => rows.filter(({ task }) => test(task)).map(({ task, y }) => [task[field], y]);
  const milestones = (critical) => at((task) => task.kind === "milestone" && !!task.critical === critical, "start");
  const deadlines = (missed) => at((task) => task.deadline !== undefined && !!task.missed === missed, "deadline");
  const dues = (overdue) => at((task) => task.due !== undefined && !!task.overdue === overdue, "due");
  const rim = { color: "#fff", width: 1 };
  return [
    markers(milestones(false), { symbol: "diamond", size: 10, color: COLOURS.ink }),
    markers(milestones(true), { symbol: "diamond-cross", size: 12, color: COLOURS.critical, line: rim }),
    markers(dues(false), { symbol: "circle", size: 8, color: "#fff", line: { color: COLOURS.ink, width: 1.3 } }),
    markers(dues(true), { symbol: "circle", size: 10, color: COLOURS.ink, line: rim }),
    markers(deadlines(false), { symbol: "triangle-down", size: 10, color: "#fff", line: { color: COLOURS.ink, width: 1.3 } }),
    markers(deadlines(true), { symbol: "triangle-down", size: 13, color: COLOURS.ink, line: rim }),
  ];
}
