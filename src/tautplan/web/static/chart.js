// The report's chart in the step See, and the form of the selected task.

import { complain } from "./messages.js";
import { morph } from "./morph.js";
import { drawChart } from "./report.js";
import { get } from "./server.js";
import { showTab } from "./tabs.js";

const byId = (id) => document.getElementById(id);
let plotly = null;
/** The chart on the page: its plan, the key of its schedule, and the means to steer it. */
let shown = null;
let wantedForm = null;

/** Plotly is large, so it loads while the planner chooses an aim. */
export function loadPlotly() {
  plotly ??= new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src: "static/plotly.js", onload, onerror }));
  });
  return plotly;
}

/** All that is slow comes first, so that the chart changes together with the words round it. */
export async function fetchChart(plan, key) {
  if (!key || key === shown?.key) return null;
  const [chart] = await Promise.all([get(`plans/${plan}/chart`), loadPlotly()]);
  return { ...chart, plan, key };
}

/** The view outlives a change of schedule, a visit to another step, and a reload. */
export function closeChart() {
  if (shown?.control) {
    sessionStorage.setItem(shown.plan, JSON.stringify(shown.control.saveView()));
    shown.control.close();
  }
  shown = null;
}

export function showChart({ html, data, plan, key }) {
  const focused = byId("chart").contains(document.activeElement) && document.activeElement.id;
  byId("chart").innerHTML = html;
  shown = { plan, key };
  if (!data) return;
  const view = JSON.parse(sessionStorage.getItem(plan) ?? "{}");
  const onSelect = (task) => {
    if (shown.control) showTab("tab-task");
    showForm(plan, task);
  };
  shown.control = drawChart(data, { view, onSelect, compact: true });
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

async function showForm(plan, task) {
  const asked = (wantedForm = {});
  // Until its own form arrives, that of the task before must not be used.
  const form = byId("task-form").querySelector("form");
  if (form) form.inert = form.elements.task.value !== task.id;
  try {
    const { html } = await get(`plans/${plan}/task?${new URLSearchParams({ task: task.id })}`);
    if (asked === wantedForm && byId("task-form")) morph(byId("task-form"), html);
  } catch (error) {
    complain(error.message);
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.show) shown?.control?.showOnly(target.dataset.show);
});
addEventListener("pagehide", () => shown?.control && sessionStorage.setItem(shown.plan, JSON.stringify(shown.control.saveView())));
