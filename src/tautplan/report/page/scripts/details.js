// What the page says about the selected task.

const MOST_NAMED = 12;
const MOST_PARTS = 3;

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
  const time = (tick, closing) => element("time", "", showMoment(tick, closing));
  return start === finish ? time(start, closes) : element("span", "", time(start), " to ", time(finish, true));
}

const showLimit = (tick) => showMoment(tick, true).replace(" 24:00", "");

/** A resource that is held for only a part of the task says for which. */
function showUse(task, [resource, units]) {
  const parts = task.parts?.[resource];
  const name = resources[resource].name;
  if (!parts) return `${name} × ${showNumber(units)}${task.kind === "summary" ? " (not levelled)" : ""}`;
  if (parts.length > MOST_PARTS) {
    return element("span", "", `${name} × up to ${showNumber(units)}, varying from `, showSpan(parts[0][0], parts.at(-1)[1]));
  }
  return element("span", "", ...listed(parts.map(([from, to, held]) => element("span", "", `${name} × ${showNumber(held)} from `, showSpan(from, to)))));
}

/** The first few have a sentence each. */
function showPauses(task) {
  const count = pausesOf(task).length;
  return count > (task.pauseReasons?.length ?? 0) ? [`${showNumber(count)} in all`] : [];
}

function showDue({ due, overdue, weight }) {
  const notes = [overdue ? `missed by ${showLength(overdue)}` : "met", weight !== undefined && `weight ${showNumber(weight)}`];
  return due === undefined ? [] : [`${showLimit(due)} (${notes.filter(Boolean).join(", ")})`];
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
  return [
    ["Held by", listed((task.heldBy ?? []).map((index) => taskButton(tasks[index])))],
    [plan.levelled ? "Scheduled" : "Unlevelled", [showSpan(task.start, task.finish, task.closes)]],
    [plan.kept ? "Earliest" : "Unlevelled", task.before ? [showSpan(...task.before, task.closes)] : []],
    ["Moved", task.shift ? [showLength(Math.abs(task.shift)) + (task.shift > 0 ? " later" : " earlier")] : []],
    ["Last time", task.was ? [showSpan(...task.was, task.closes)] : []],
    ["Pauses", showPauses(task)],
    ["Deadline", task.deadline === undefined ? [] : [showLimit(task.deadline)]],
    ["Due", showDue(task)],
    ["Priority", task.priority === undefined ? [] : [`${task.priority} (${task.priority > plan.normalPriority ? "high" : "low"})`]],
    ["Float", showFloat(task)],
    ["Mode", (task.modes ?? []).map((text, at) => modeLine(text, at + 1, task.mode))],
    ["Assigned", (task.team ?? []).map(([skill, names]) => element("div", "", `${skill}: ${names}`))],
    ["Needs", listed(task.uses.map((use) => showUse(task, use)))],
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
    ...(task.pauseReasons ?? []).map((text) => sentence("", text)),
    element("dl", "", ...fields),
  );
  byId("details").scrollTop = 0;
}
