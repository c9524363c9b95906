// Start the page.

measureColumns();
connectControls();
connectPrinting();
readFilters();
if (byId("progress")) drawProgress(byId("progress"));

// An address that ends in #task=ID opens with that task selected.
const askedFor = new URLSearchParams(location.hash.slice(1)).get("task");
const firstSelected = tasks.find((task) => task.id === askedFor);
if (view.rowOf.has(firstSelected)) select(firstSelected);
document.body.dataset.ready = "true";
