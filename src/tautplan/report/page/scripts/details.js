// What the page says about the selected task.

const MOST_NAMED = 12;

function taskButton(task, note = "") {
  const button = element("button", "task-link", task.id === task.name ? task.id : `${task.id}: ${task.name}`);
  button.dataset.goTo = task.index;
  return element("span", "", button, note && ` (${note})`);
}

function listed(parts) {
  const shown = parts.slice(0, MOST_NAMED).flatMap((part, at) => (at ? [", ", part] : [part]));
  return parts.length > MOST_NAMED ? [...shown, ` and ${showNumber(parts.length - MOST_NAMED)} more`] : shown;
}

function showSpan(start, finish, closes) {
  return start === finish ? showMoment(start, closes) : `${showMoment(start)} to ${showMoment(finish, true)}`;
}

function showFloat(task) {
  if (task.totalFloat === undefined) return [];
  const chain = task.onChain ? "; on the critical chain" : "";
  return [`${showNumber(task.freeFloat ?? 0)} free, ${showNumber(task.totalFloat)} total${chain}`];
}

function modeLine(text, mode, chosen) {
  return element("div", "", mode === chosen && plan.levelled ? element("strong", "", `${mode} (chosen): ${text}`) : `${mode}: ${text}`);
}

function detailFields(task) {
  const linked = (some, end) => listed(some.map((link) => taskButton(tasks[link[end]], link.note)));
  const uses = task.uses.map(([resource, units]) => `${resources[resource].name} × ${showNumber(units)}`);
  return [
    ["Held by", listed((task.heldBy ?? []).map((index) => taskButton(tasks[index])))],
    [plan.levelled ? "Scheduled" : "Unlevelled", [showSpan(task.start, task.finish, task.closes)]],
    ["Unlevelled", task.before ? [showSpan(...task.before, task.closes)] : []],
    ["Moved", task.shift ? [showLength(Math.abs(task.shift)) + (task.shift > 0 ? " later" : " earlier")] : []],
    ["Last change", task.was ? [`it was ${showSpan(...task.was, task.closes)}`] : []],
    ["Deadline", task.deadline === undefined ? [] : [showMoment(task.deadline, true).replace(" 24:00", "")]],
    ["Float", showFloat(task)],
    ["Mode", (task.modes ?? []).map((text, at) => modeLine(text, at + 1, task.mode))],
    ["Needs", listed(uses)],
    ["Follows", linked(task.linksIn, "from")],
    ["Leads to", linked(task.linksOut, "to")],
  ];
}

/** A line does not break inside a date. */
function sentence(className, text) {
  const parts = text.split(/(\b\d\d? [A-Z][a-z]{2} \d{4}(?: \d\d:\d\d)?)/);
  return element("p", className, ...parts.map((part, at) => (at % 2 ? element("time", "", part) : part)));
}

function showDetails(task) {
  const fields = detailFields(task)
    .filter(([, value]) => value.length)
    .flatMap(([label, value]) => [element("dt", "", label), element("dd", "", ...value)]);
  const id = task.id === task.name ? [] : [element("span", "id", task.id), " "];
  byId("details").replaceChildren(
    element("h3", "", ...id, task.name),
    ...(task.missed ?? []).map((message) => sentence("missed", message)),
    ...(task.reason ? [sentence("reason", task.reason)] : []),
    element("dl", "", ...fields),
  );
  byId("details").scrollTop = 0;
}
