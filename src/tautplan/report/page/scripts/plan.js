// The plan's data, and how its values are written. Times are ticks: periods, or minutes from the start.

const byId = (id) => document.getElementById(id);
const { tasks, links, resources } = plan;
// After a planner's change, the chart compares with the schedule before it, not with the unlevelled one.
const comparing = tasks.some((task) => task.was);
const lifetime = new AbortController();

const HOUR = 60;
const DAY = 24 * HOUR;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

tasks.forEach((task, index) => Object.assign(task, { index, linksIn: [], linksOut: [] }));
for (const link of links) {
  tasks[link.from].linksOut.push(link);
  tasks[link.to].linksIn.push(link);
}

// Each step of the critical chain is drawn like a link, though it may be the hand-over of a resource.
plan.chain.forEach((to, at) => {
  const from = plan.chain[at - 1];
  tasks[to].onChain = true;
  if (from === undefined) return;
  const link = tasks[to].waitsFor === undefined && tasks[to].linksIn.find((each) => each.from === from);
  if (link) link.chain = true;
  else tasks[from].handOver = { from, to, type: "FS", chain: true, shared: tasks[to].waitsFor !== undefined };
});

const pausesOf = ({ bars = [] }) => bars.slice(1).map(([restart], at) => [bars[at][1], restart]);

// A plan's times have no zone. Treating them as UTC keeps the reader's zone out of them.
const toDate = (tick) => new Date((plan.origin + tick) * 60000);
const toTick = (milliseconds) => milliseconds / 60000 - plan.origin;

const numberFormat = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const showNumber = (number) => numberFormat.format(number);
const showCount = (number, noun) => `${showNumber(number)} ${noun}${number === 1 ? "" : "s"}`;
const showLength = (length) => showCount(length, plan.dated ? "working day" : "period");
const showShift = (shift) => (shift > 0 ? "+" : "") + showNumber(shift);

/** With `closing`, midnight belongs to the day that it ends. */
function showDay(tick, closing = false) {
  if (!plan.dated) return showNumber(tick);
  const date = toDate(closing ? tick - 1 : tick);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

function showMoment(tick, closing = false) {
  if (!plan.dated) return showNumber(tick);
  const time = toDate(tick).toISOString().slice(11, 16);
  const weekday = WEEKDAYS[toDate(closing ? tick - 1 : tick).getUTCDay()];
  return `${weekday} ${showDay(tick, closing)} ${closing && time === "00:00" ? "24:00" : time}`;
}

/** The only way in which a plan's text enters the page: as text nodes, never as markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
