// Connect the page's forms, buttons and keys. The markup says what each does, in its data attributes.

import { complain } from "./messages.js";
import { unsent } from "./morph.js";
import { act, goTo, open, place, refresh, stop } from "./work.js";

const byId = (id) => document.getElementById(id);
// The arrows of a number or a list fire a change at each step. Only where they come to rest is sent.
const REST_MILLISECONDS = 350;
let resting = null;

async function send(form) {
  if (resting?.form === form) takeResting();
  sendResting();
  const { action, then, download } = form.dataset;
  for (const field of form.elements) unsent.delete(field);
  const plan = place().plan;
  const done = await act(action, Object.fromEntries(new FormData(form)), then);
  if (done && download) Object.assign(document.createElement("a"), { href: `plans/${plan}/files/${download}`, download: "" }).click();
}

function takeResting() {
  const form = resting?.form;
  clearTimeout(resting?.timer);
  resting = null;
  return form;
}

function sendResting() {
  const form = takeResting();
  if (form?.reportValidity()) send(form);
}

function openFile(file) {
  if (file.size > Number(document.body.dataset.mostBytes)) complain(`${file.name}: ${document.body.dataset.tooLarge}`);
  else open({ name: file.name }, file);
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  send(event.target);
});

document.addEventListener("input", ({ target }) => {
  unsent.add(target);
  // Whoever types a start means to pin the task there.
  const tick = byId(target.dataset.ticks);
  if (tick) unsent.add(Object.assign(tick, { checked: true }));
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "file" && target.files.length) {
    openFile(target.files[0]);
    target.value = "";
  } else if (target.form && "auto" in target.form.dataset) {
    if (resting?.form === target.form) takeResting();
    sendResting();
    resting = { form: target.form, timer: setTimeout(sendResting, target.type === "checkbox" ? 0 : REST_MILLISECONDS) };
  }
});

document.addEventListener("click", async ({ target }) => {
  const { step, example, copy } = target.closest("button")?.dataset ?? {};
  if (step) {
    complain("");
    sendResting();
    goTo(step);
  } else if (example) open({ example });
  else if (target.id === "stop") stop();
  else if (copy) {
    getSelection().selectAllChildren(byId(copy));
    await navigator.clipboard.writeText(byId(copy).textContent).then(() => (target.textContent = "Copied"), () => {});
  }
});

document.addEventListener("keydown", (event) => {
  const typing = event.target.matches("input:not([type=checkbox], [type=radio], [type=range])") && unsent.has(event.target);
  if (event.key === "Escape" && !byId("stop").hidden) stop();
  else if (event.key === "Escape") complain("");
  else if (event.key === "z" && (event.ctrlKey || event.metaKey) && !typing) {
    event.preventDefault();
    byId("undo")?.click();
  }
});

document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  byId("drop-cover").hidden = false;
});
document.addEventListener("dragleave", (event) => (byId("drop-cover").hidden ||= !event.relatedTarget));
document.addEventListener("drop", (event) => {
  byId("drop-cover").hidden = true;
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  if (event.dataTransfer.files.length > 1) complain("Drop one plan at a time.");
  else openFile(event.dataTransfer.files[0]);
});

addEventListener("popstate", refresh);
if (!place().plan && "hasFile" in document.body.dataset) open({});
else refresh();
