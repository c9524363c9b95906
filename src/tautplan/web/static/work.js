// Send what the planner does to the server, wait for it, and show the step. The plan and the step are in the
// address after "#", so each tab has its own, and a reload or the Back button finds them again.

import { closeChart, fetchChart, loadPlotly, showChart } from "./chart.js";
import { beginWork, complain, describeWork, endWork, speak } from "./messages.js";
import { morph } from "./morph.js";
import { get, post, Refusal } from "./server.js";
import { showTab } from "./tabs.js";

const page = document.getElementById("page");
/** Requests that change something leave in the order in which they were made. */
let sending = Promise.resolve();
let latest = 0;

export const place = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
const address = (plan, step) => (plan ? `#${new URLSearchParams({ plan, step })}` : location.pathname);

export function goTo(step, plan = place().plan) {
  history.pushState(null, "", address(plan, step));
  return refresh();
}

export function open(query, file) {
  complain("");
  return working(`Opening ${file?.name ?? "the plan"}`, async () => {
    const { plan } = await post(`plans?${new URLSearchParams(query)}`, file);
    history[place().plan || file || query.example ? "pushState" : "replaceState"](null, "", address(plan, "open"));
  });
}

/** Gives whether the server did it. `then` is the step to go on to. */
export async function act(action, fields, then) {
  const { plan, step } = place();
  let refused = true;
  complain("");
  await working("Working", async () => {
    const send = () => post(`plans/${plan}/actions/${action}`, JSON.stringify(fields));
    await (sending = sending.then(send, send));
    const { complaint } = await untilIdle(plan);
    if ((refused = complaint !== "")) complain(complaint);
    else if (then && location.hash === address(plan, step)) history.pushState(null, "", address(plan, then));
  });
  return !refused;
}

export const refresh = () => working("Working", () => sending.catch(() => {}));

export function stop() {
  post(`plans/${place().plan}/stop`).catch((error) => complain(error.message));
}

/** Do something, then show the page as it is. Where several overlap, the last one shows it. */
async function working(title, first) {
  const turn = ++latest;
  beginWork(title);
  try {
    await first();
    if (turn === latest) await show(() => turn === latest);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    complain(error.message);
    if (error.status === 410) await goTo("open", null);
  } finally {
    if (turn === latest) endWork();
  }
}

async function untilIdle(plan) {
  for (;;) {
    const activity = await get(`plans/${plan}/activity`);
    if (plan !== place().plan) return activity;
    describeWork(activity.idle ? { ...activity, title: "Working", done: null, stop: "" } : activity);
    if (activity.idle) return activity;
  }
}

async function show(isLatest) {
  const { plan, step } = place();
  if (plan) await untilIdle(plan);
  const view = await get(plan ? `plans/${plan}/steps/${step ?? "open"}` : "start");
  const chart = await fetchChart(plan, view.chart);
  if (!isLatest()) return;
  const [before, focused] = [page.querySelector("main"), document.activeElement];
  if (chart || !view.chart) closeChart();
  if (page.dataset.plan !== (plan ?? "")) before?.remove();
  page.dataset.plan = plan ?? "";
  morph(page, view.html);
  showTab();
  if (chart) showChart(chart);
  if (plan) history.replaceState(null, "", address(plan, view.step));
  document.title = view.title;
  if (before && before !== page.querySelector("main")) page.querySelector("h1").focus();
  else if (!focused.isConnected && document.activeElement === document.body) page.querySelector("[aria-selected=true][role=tab], h1").focus();
  speak();
  if (view.step === "level") loadPlotly();
}
