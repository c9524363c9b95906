// The tabs beside the chart.

let chosen = "tab-task";

export function showTab(id = chosen) {
  chosen = id;
  for (const tab of document.querySelectorAll("[role=tab]")) {
    const selected = tab.id === chosen;
    Object.assign(tab, { ariaSelected: selected, tabIndex: selected ? 0 : -1 });
    document.getElementById(tab.getAttribute("aria-controls")).hidden = !selected;
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.tab) {
    showTab(target.dataset.tab);
    document.getElementById(target.dataset.tab).focus();
  }
  if (target.role !== "tab") return;
  showTab(target.id);
  // A tab that would open empty asks its question at once.
  if (document.body.ariaBusy !== "true") document.getElementById(target.dataset.presses)?.click();
});

document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (event.target.role !== "tab" || !step) return;
  const tabs = [...event.target.parentElement.children];
  const next = tabs.at((tabs.indexOf(event.target) + step) % tabs.length);
  showTab(next.id);
  next.focus();
});
