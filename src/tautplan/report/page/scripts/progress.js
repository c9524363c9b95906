// The search's best value of the objective and its lower bound, over time.

function drawProgress(target) {
  const series = (part, name, line, mode) => ({
    type: "scatter",
    mode,
    name,
    x: plan.history.map(([seconds]) => seconds),
    y: plan.history.map((point) => point[part]),
    line: { shape: "hv", width: 2, ...line },
    marker: { size: 5 },
    cliponaxis: false,
    hovertemplate: "%{y:,.2~f} after %{x:.3~f} s",
  });
  const axis = (text) => ({ title: { text }, gridcolor: COLOURS.grid, zeroline: false, fixedrange: true, automargin: true });
  const traces = [
    series(1, `Best ${plan.objective}`, { color: COLOURS.bar }, "lines+markers"),
    series(2, "Lower bound", { color: COLOURS.ink, dash: "dash", width: 1.5 }, "lines"),
  ];
  const layout = {
    height: 250,
    margin: { l: 50, r: 16, t: 26, b: 40 },
    xaxis: { ...axis("Seconds"), rangemode: "tozero", exponentformat: "none" },
    yaxis: { ...axis(plan.objective !== "makespan" ? "Value" : plan.dated ? "Working days" : "Periods"), tickformat: ",.2~f" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    font: FONT,
  };
  Plotly.newPlot(target, traces, layout, { displayModeBar: false, responsive: true });
}
