// What the server is doing, and what it refused.

const byId = (id) => document.getElementById(id);
// Work that ends sooner than this needs no sign.
const QUIET_MILLISECONDS = 350;
let showing = 0;
let focusBefore = null;

export function complain(message) {
  byId("complaint").hidden = !message;
  byId("complaint").firstElementChild.textContent = message;
}

export function beginWork(title) {
  document.body.ariaBusy = true;
  describeWork({ title, detail: "", done: null, stop: "" });
  showing ||= setTimeout(() => (byId("activity").hidden = false), QUIET_MILLISECONDS);
}

export function describeWork({ title, detail, done, stop }) {
  if (byId("activity-title").textContent !== title) byId("activity-title").textContent = title;
  byId("activity-detail").textContent = detail;
  const bar = byId("activity").querySelector("progress");
  if (done === null) bar.removeAttribute("value");
  else bar.value = done;
  Object.assign(byId("stop"), { hidden: !stop, textContent: stop });
  // The button comes last on the page, far from a keyboard.
  if (stop && !focusBefore && !byId("activity").hidden && document.activeElement.matches("button, body")) {
    focusBefore = document.activeElement;
    byId("stop").focus();
  }
}

export function endWork() {
  clearTimeout(showing);
  showing = 0;
  if (focusBefore && [byId("stop"), document.body].includes(document.activeElement)) focusBefore.focus();
  focusBefore = null;
  byId("activity").hidden = true;
  document.body.ariaBusy = false;
}

/** Tell a screen reader what an action did. */
export function speak() {
  const text = [...document.querySelectorAll("[data-spoken]")].map((each) => each.textContent).join(" ");
  if (byId("spoken").textContent !== text) byId("spoken").textContent = text;
}

byId("dismiss").addEventListener("click", () => complain(""));
