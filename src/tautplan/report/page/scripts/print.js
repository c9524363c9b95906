// Sheets for the printer: every row of the view, with the headings, the axis and the key on each.

// Both A4 and Letter hold this much in landscape, at the scale that print.css sets.
const SHEET_WIDTH = 1300;
const ROWS_ON_A_SHEET = 29;
const LOADS_ON_A_SHEET = 13;
const LEAST_ROWS_UNDER_THE_ANSWER = 6;

function describeView() {
  const parts = [
    view.search.trim() && `matching “${view.search.trim()}”`,
    view.resource !== null && resources[view.resource].name,
    view.show !== "all" && byId("show").selectedOptions[0].text,
    view.folded.size && "some summaries folded",
    zoomedIn() && byId("pan").ariaValueText,
    document.querySelector("h1").textContent,
  ];
  return parts.filter(Boolean).map((part) => ` · ${part}`).join("");
}

function addSheet(caption, headings, key, scale) {
  const [axis, tile] = [element("div", "chart"), newTile()];
  const copy = key.cloneNode(true);
  copy.removeAttribute("id");
  const head = element("div", "head", element("div", "table", headings), axis);
  const title = element("h2", "", caption, element("small", "", describeView()));
  byId("sheets").append(element("section", "sheet", title, head, tile.box, copy));
  drawAxis(axis, scale);
  return tile;
}

/** How many rows fit on the first page, found by laying out a copy of its top at the paper's width. */
function rowsUnderTheAnswer() {
  const parts = [...document.querySelectorAll("header, #facts, main > .notice")];
  byId("sheets").append(...parts.map((part) => part.cloneNode(true)));
  const rows = ROWS_ON_A_SHEET - Math.ceil(byId("sheets").offsetHeight / ROW_HEIGHT);
  byId("sheets").replaceChildren();
  return rows >= LEAST_ROWS_UNDER_THE_ANSWER ? rows : ROWS_ON_A_SHEET;
}

function printTasks(columns, scale) {
  let room = rowsUnderTheAnswer();
  for (let first = 0; first < view.rows.length; first += room, room = ROWS_ON_A_SHEET) {
    const some = view.rows.slice(first, first + room);
    const rows = `rows ${showNumber(first + 1)} to ${showNumber(first + some.length)} of ${showNumber(view.rows.length)}`;
    const tile = addSheet(`${byId("gantt-title").textContent}, ${rows}`, headerRow(columns), byId("key"), scale);
    tile.table.append(...some.map((task) => taskRow(task, columns)));
    drawBars(tile.chart, first, some.length, scale, null);
  }
}

function printLoads(scale) {
  const all = shownResources();
  for (let first = 0; first < all.length; first += LOADS_ON_A_SHEET) {
    const heading = element("div", "row", element("span", "wide", "Resource"));
    const { box: end } = addSheet("Resource load", heading, byId("load-key"), scale);
    for (const resource of all.slice(first, first + LOADS_ON_A_SHEET)) {
      const tile = newTile();
      tile.box.classList.add("load");
      tile.table.append(loadLabel(resource));
      end.before(tile.box);
      drawLoad(tile.chart, resource, scale);
    }
  }
}

function clearSheets() {
  for (const chart of byId("sheets").querySelectorAll(".js-plotly-plot")) Plotly.purge(chart);
  byId("sheets").replaceChildren();
}

function connectPrinting() {
  addEventListener("beforeprint", () => {
    clearSheets();
    const { columns, chartWidth } = fitColumns(byId("sheets"), SHEET_WIDTH);
    const scale = timescale(view.range, chartWidth);
    printTasks(columns, scale);
    printLoads(scale);
  });
  addEventListener("afterprint", clearSheets);
  byId("print").addEventListener("click", () => print());
}
