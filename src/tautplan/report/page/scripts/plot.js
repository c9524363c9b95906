// What all the Plotly charts share. None of a plan's own text is given to Plotly, which would read it as markup.

const rootStyle = getComputedStyle(document.documentElement);
const colour = (name) => rootStyle.getPropertyValue(`--${name}`).trim();
const COLOURS = Object.fromEntries(
  ["ink", "muted", "rule", "grid", "free", "bar", "load", "done", "critical", "before", "was", "link", "focus"].map(
    (name) => [name, colour(name)],
  ),
);
const FONT = { family: getComputedStyle(document.body).fontFamily, size: 11, color: COLOURS.muted };
const CLEAR = "rgba(0,0,0,0)";
const STRIPES = { shape: "/", size: 6, solidity: 0.25, fgcolor: "#fff", bgcolor: COLOURS.critical, fgopacity: 1 };
const AXIS_HEIGHT = 40;

/** One trace for many separate lines or areas, which is far quicker to draw than a shape for each. */
function paths(pieces, style) {
  const x = [];
  const y = [];
  for (const points of pieces) {
    for (const point of [...points, [null, null]]) {
      x.push(point[0]);
      y.push(point[1]);
    }
  }
  return { type: "scatter", mode: "lines", x, y, ...style };
}

const box = (left, right, top, bottom) => [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]];
const lines = (pieces, color, width = 1, dash = "solid") => paths(pieces, { line: { color, width, dash } });
const areas = (pieces, fillcolor, style) => paths(pieces, { fill: "toself", fillcolor, line: { width: 0 }, ...style });

function markers(points, marker) {
  return { type: "scatter", mode: "markers", x: points.map(([x]) => x), y: points.map(([, y]) => y), marker };
}

function labels(points, style) {
  const [x, y, text] = [0, 1, 2].map((part) => points.map((point) => point[part]));
  return { type: "scatter", mode: "text", x, y, text, ...style };
}

/** The grid, the non-working time and the status date, between two heights. */
function backdrop(scale, top, bottom) {
  const upright = (ticks) => ticks.map((tick) => [[tick, top], [tick, bottom]]);
  return [
    areas(scale.free.map(([from, to]) => box(from, to, top, bottom)), COLOURS.free),
    lines(upright(scale.lines), COLOURS.grid),
    lines(upright(scale.majorLines), COLOURS.rule),
    lines(upright(plan.now === null ? [] : [plan.now]), COLOURS.ink, 1, "dashdot"),
  ];
}

/** Draw traces on the time axis, edge to edge, so that all charts of one width line up. */
function drawOnTime(target, traces, scale, height, yRange) {
  const layout = {
    width: scale.width,
    height,
    margin: { l: 0, r: 0, t: 0, b: 0 },
    xaxis: { type: "linear", range: [...scale.range], visible: false },
    yaxis: { type: "linear", range: yRange, visible: false },
    showlegend: false,
    paper_bgcolor: CLEAR,
    plot_bgcolor: CLEAR,
    font: FONT,
  };
  target.setAttribute("aria-hidden", "true");
  Plotly.react(target, traces.filter((trace) => trace.x.length), layout, { staticPlot: true });
}

function drawAxis(target, scale) {
  const placed = (some, height) => some.map(({ at, text }) => [at, height, text]);
  const traces = [
    lines(scale.majorLines.map((tick) => [[tick, 0], [tick, 20]]), COLOURS.rule),
    lines(scale.lines.map((tick) => [[tick, 36], [tick, AXIS_HEIGHT]]), COLOURS.before),
    labels(placed(scale.majorLabels, 11), { textfont: { color: COLOURS.ink, weight: 600 } }),
    labels(placed(scale.labels, 28)),
  ];
  drawOnTime(target, traces, scale, AXIS_HEIGHT, [AXIS_HEIGHT, 0]);
}
