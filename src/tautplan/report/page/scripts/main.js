// Start the chart, and give its host the means to steer it.

measureColumns();
connectControls();
if (byId("print")) connectPrinting();
if (byId("progress")) drawProgress(byId("progress"));
restoreView(host.view ?? {});

return {
  saveView,
  /** Choose from the list of tasks to show, such as "changed". */
  showOnly(choice) {
    byId("search").value = byId("resource").value = "";
    byId("show").value = choice;
    readFilters();
  },
  close() {
    lifetime.abort();
    cancelAnimationFrame(screen.frame);
    for (const list of [taskList, loadList]) list.close();
    Plotly.purge(byId("axis"));
  },
};
