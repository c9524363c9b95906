// The marks of the time axis, and the non-working time, for a range drawn at some width.

const MONDAY = Date.UTC(1970, 0, 5);

function evenUnit(ticks, label) {
  const first = toTick(MONDAY);
  return { ticks, label, index: (tick) => Math.floor((tick - first) / ticks), at: (index) => first + index * ticks };
}

function monthUnit(months, label) {
  const monthOf = (date) => date.getUTCFullYear() * 12 + date.getUTCMonth();
  return {
    ticks: months * 30 * DAY,
    label,
    index: (tick) => Math.floor(monthOf(toDate(tick)) / months),
    at: (index) => toTick(new Date(0).setUTCFullYear(0, index * months, 1)),
  };
}

const hours = (count) => evenUnit(count * HOUR, (date) => date.toISOString().slice(11, 16));
const years = (count) => monthUnit(12 * count, (date) => `${date.getUTCFullYear()}`);
const monthName = (date) => MONTHS[date.getUTCMonth()];
const dayName = (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}`;
const FULL_DAYS = evenUnit(DAY, (date) => `${dayName(date)} ${monthName(date)} ${date.getUTCFullYear()}`);
const FULL_MONTHS = monthUnit(1, (date) => `${monthName(date)} ${date.getUTCFullYear()}`);

// From fine to coarse. `room` is the pixels that a label needs. Hours and weeks are named at their start.
const SCALES = [
  ...[1, 3, 6].map((count) => ({ minor: hours(count), major: FULL_DAYS, room: 42, atStart: true })),
  { minor: evenUnit(DAY, dayName), major: FULL_MONTHS, room: 48 },
  { minor: evenUnit(DAY, (date) => `${date.getUTCDate()}`), major: FULL_MONTHS, room: 19 },
  { minor: evenUnit(7 * DAY, (date) => `${date.getUTCDate()}`), major: FULL_MONTHS, room: 22, atStart: true },
  { minor: monthUnit(1, monthName), major: years(1), room: 27 },
  { minor: monthUnit(3, (date) => `Q${date.getUTCMonth() / 3 + 1}`), major: years(1), room: 22 },
  ...[1, 5, 10, 50].map((count) => ({ minor: years(count), room: 38, atStart: count > 1 })),
];

function periods(unit, [start, finish]) {
  const found = [];
  for (let index = unit.index(start); unit.at(index) < finish; index++) {
    const from = unit.at(index);
    const text = unit.label(toDate(from));
    found.push({ edge: from, from: Math.max(from, start), to: Math.min(unit.at(index + 1), finish), text });
  }
  return found;
}

function datedScale(range, pixel) {
  const scale = SCALES.find(({ minor, room }) => minor.ticks >= room * pixel) ?? SCALES.at(-1);
  const minor = periods(scale.minor, range);
  const major = scale.major ? periods(scale.major, range) : [];
  const centred = (some) =>
    some
      .filter(({ from, to, text }) => to - from >= (text.length * 6.5 + 2) * pixel)
      .map(({ from, to, text }) => ({ at: (from + to) / 2, text }));
  return {
    lines: minor.map(({ edge }) => edge),
    majorLines: major.map(({ edge }) => edge),
    labels: scale.atStart ? minor.map(({ edge, text }) => ({ at: edge, text })) : centred(minor),
    majorLabels: centred(major),
  };
}

function undatedScale([start, finish], pixel) {
  const least = Math.max(1, (showNumber(Math.round(finish)).length * 7 + 24) * pixel);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((each) => each >= least);
  const lines = [];
  for (let index = Math.max(0, Math.ceil(start / step)); index * step <= finish; index++) lines.push(index * step);
  const labels = lines.map((at) => ({ at, text: showNumber(at) }));
  return { lines, majorLines: [], labels, majorLabels: [{ at: (start + finish) / 2, text: "Period" }] };
}

/** Nights show only where a day is wide; then whole free days; from afar, only long breaks. */
function freeTime([start, finish], pixel) {
  const midnight = (tick, round) => round((tick + plan.origin) / DAY) * DAY - plan.origin;
  const near = plan.free.filter(([from, to]) => to > start && from < finish);
  if (DAY / pixel >= 60) return near;
  return near
    .map(([from, to]) => [midnight(from, Math.ceil), midnight(to, Math.floor)])
    .filter(([from, to]) => to - from >= 2.2 * pixel);
}

/** Everything that the charts of one width share. `pixel` is the ticks in one pixel. */
function timescale(range, width) {
  const pixel = (range[1] - range[0]) / width;
  const scale = (plan.dated ? datedScale : undatedScale)(range, pixel);
  const whole = ({ at, text }) => Math.min(at - range[0], range[1] - at) >= text.length * 3.2 * pixel;
  return { ...scale, labels: scale.labels.filter(whole), range, width, pixel, free: freeTime(range, pixel) };
}
