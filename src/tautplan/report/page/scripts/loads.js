// One resource's load against its capacity, before and after levelling. A series is [tick, units] steps.

const LOAD_HEIGHT = 62;
const LOAD_HEADROOM = 9;

/** The corners of a series within the range. Steps within one pixel merge into the highest of them. */
function corners(series, { range: [start, finish], pixel }) {
  const steps = [[start, unitsAt(series, start)]];
  let latest = steps[0][1];
  for (const [tick, units] of series) {
    if (tick <= start || tick >= finish) continue;
    const last = steps.at(-1);
    if (tick - last[0] < pixel) last[1] = Math.max(last[1], units);
    else {
      if (latest !== last[1]) steps.push([last[0] + pixel, latest]);
      steps.push([tick, units]);
    }
    latest = units;
  }
  if (latest !== steps.at(-1)[1]) steps.push([steps.at(-1)[0] + pixel, latest]);
  return steps.flatMap(([tick, units], at) => [[tick, units], [steps[at + 1]?.[0] ?? finish, units]]);
}

const unitsAt = (series, tick) => series.findLast(([from]) => from <= tick)?.[1] ?? 0;

// A capacity holds in the margin before the plan too.
for (const { load } of resources) if (load?.capacity.length) load.capacity[0][0] = -Infinity;

const highest = (load) => Math.max(load.peakBefore, load.peakAfter, load.peakCapacity ?? 0) || 1;

/** A height from 0 to 1. The capacity takes at least half, so that a great overload does not flatten the rest. */
function heightOf(units, load) {
  const [capacity, peak] = [load.peakCapacity, highest(load)];
  if (!capacity || peak <= 2 * capacity) return units / peak;
  return (Math.min(units, capacity) / capacity + Math.max(0, units - capacity) / (peak - capacity)) / 2;
}

function drawLoad(target, { load }, scale) {
  const [start, finish] = scale.range;
  const top = LOAD_HEIGHT / (LOAD_HEIGHT - LOAD_HEADROOM);
  const curve = (series) => corners(series, scale).map(([tick, units]) => [tick, heightOf(units, load)]);
  const filled = (series) => [[start, 0], ...curve(series), [finish, 0]];
  const overloads = (some) =>
    some
      .filter(([from, to]) => to > start && from < finish)
      .map(([from, to, low, high]) => bar(from, to, heightOf(low, load), heightOf(high, load), scale));
  const hatch = { fillpattern: { shape: "x", size: 5, solidity: 0.3, fgcolor: COLOURS.muted, bgcolor: "#fff" } };
  const traces = [
    ...backdrop(scale, 0, top),
    areas(overloads(load.overBefore), "#fff", hatch),
    areas(plan.levelled ? [filled(load.after)] : [], COLOURS.load),
    areas(overloads(load.overAfter), COLOURS.critical),
    lines([curve(load.before)], COLOURS.muted, 1),
    lines(load.capacity.length ? [curve(load.capacity)] : [], COLOURS.ink, 1.3, "6px,3px"),
  ];
  drawOnTime(target, traces, scale, LOAD_HEIGHT - 1, [0, top]);
}

function showCapacity({ capacity, peakCapacity }) {
  if (!capacity.length) return "no limit";
  return `capacity ${capacity.length > 1 ? "up to " : ""}${showNumber(peakCapacity)}`;
}

/** The capacity and the peak, beside their heights, unless they would touch. */
function loadMarks(load) {
  const capacity = load.peakCapacity ? [load.peakCapacity] : [];
  const apart = capacity.every((units) => heightOf(units, load) < 0.8);
  return [...capacity, ...(apart ? [highest(load)] : [])].map((units) => {
    const mark = Object.assign(element("span", "mark", showNumber(units)), { ariaHidden: true });
    mark.style.bottom = `${heightOf(units, load) * (LOAD_HEIGHT - LOAD_HEADROOM) - 7}px`;
    return mark;
  });
}

function loadLabel({ name, load }) {
  const [before, after] = [load.peakBefore, load.peakAfter].map(showNumber);
  const peaks = plan.levelled && before !== after ? `peak ${before} before, ${after} after` : `peak ${before}`;
  const title = Object.assign(element("strong", "", name), { title: name });
  const over = load.overAfter.length ? [element("span", "flag", "still over")] : [];
  const facts = [element("span", "", showCapacity(load), ...over), element("span", "peaks", peaks)];
  return element("div", "load-label", title, ...facts, ...loadMarks(load));
}

function describeLoadAt({ name, load }, tick) {
  const units = (series) => showNumber(unitsAt(series, tick));
  const parts = [
    ...(plan.levelled ? [`load ${units(load.after)}`] : []),
    `unlevelled ${units(load.before)}`,
    ...(load.capacity.length ? [`capacity ${units(load.capacity)}`] : []),
  ];
  return `${name}, ${showMoment(Math.floor(tick))}: ${parts.join(", ")}`;
}
