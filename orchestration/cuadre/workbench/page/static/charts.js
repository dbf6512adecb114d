"use strict";

const COLOURS = { ink: "#17324d", blue: "#1f66a8", red: "#c8402f", amber: "#e09a1b", grey: "#9aa8b6", grid: "#e9edf2" };
const LEGEND = { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom" };
const DAY_MS = 86400000;
const LINES_OF_A_MONTH = 5;
const charts = JSON.parse(document.getElementById("chart-data").textContent);

// Plotly reads a subset of HTML in labels.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const timeAxis = () => ({
  type: "date",
  showgrid: false,
  hoverformat: "%a %d %b %H:%M",
  tickformatstops: [{ dtickrange: [null, DAY_MS - 1], value: "%H:%M\n%d %b" }, { dtickrange: [DAY_MS, null], value: "%d %b" }],
});
const valueAxis = (title) => ({ title: { text: title }, gridcolor: COLOURS.grid, zerolinecolor: COLOURS.grey, automargin: true });

function draw(id, traces, layout, displayModeBar = "hover") {
  const common = {
    height: 280,
    margin: { l: 55, r: 12, t: 24, b: 56 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: COLOURS.ink },
    legend: LEGEND,
  };
  // By default Plotly offers a button that uploads the chart.
  const config = { responsive: true, displayModeBar, displaylogo: false, showSendToCloud: false, modeBarButtonsToRemove: ["select2d", "lasso2d"] };
  return Plotly.react(id, traces, { ...common, ...layout }, config);
}

function drawPrices({ times, prices }) {
  const negative = prices.flatMap((price, index) => (price !== null && price < 0 ? [index] : []));
  const hovertemplate = "%{x}<br>%{y:.2f} €/MWh<extra></extra>";
  return draw("prices-chart", [
    { name: "Day-ahead price", x: times, y: prices, mode: "lines", hovertemplate, line: { color: COLOURS.blue, width: 1.2, shape: "hv" } },
    {
      name: "Negative",
      x: negative.map((index) => times[index]),
      y: negative.map((index) => prices[index]),
      mode: "markers",
      hovertemplate,
      marker: { color: COLOURS.red, size: 5 },
    },
  ], { xaxis: timeAxis(), yaxis: valueAxis("€/MWh") });
}

function drawMarginals(series) {
  return draw("marginals-chart", series.map(({ kind, direction, times, prices }) => ({
    name: `${kind} ${direction}`,
    x: times,
    y: prices,
    mode: "markers",
    hovertemplate: "%{x}<br>%{y:.2f} €/MWh",
    marker: { color: direction === "up" ? COLOURS.blue : COLOURS.amber, symbol: kind === "scheduled" ? "circle" : "diamond-open", size: 5 },
  })), { showlegend: true, xaxis: timeAxis(), yaxis: valueAxis("€/MWh") });
}

async function drawHeatMap({ units, days, deviations, diagnoses, faulty }) {
  const rows = units.map((_, index) => index);
  const faults = rows.flatMap((row) => days.filter((_, column) => faulty[row][column]).map((day) => ({ row, day })));
  const chart = await draw("heat-map", [{
    type: "heatmap",
    x: days,
    y: rows,
    z: deviations,
    text: units.map((unit, row) => diagnoses[row].map((diagnosis) => `${asText(unit)}: ${diagnosis}`)),
    xgap: 2,
    ygap: 2,
    zmin: 0,
    zmax: Math.max(1, ...deviations.flat()),
    hoverongaps: false,
    hovertemplate: "%{text}<br>%{x|%d %b}, %{z:,.3f} MWh<extra></extra>",
    colorscale: [[0, "#f7f3ea"], [0.05, "#fde0a6"], [0.35, "#f0923c"], [1, "#8f1d16"]],
    colorbar: { title: { text: "MWh" }, thickness: 12, outlinewidth: 0 },
  }, {
    x: faults.map(({ day }) => day),
    y: faults.map(({ row }) => row),
    mode: "markers",
    hoverinfo: "skip",
    marker: { color: COLOURS.blue, size: 8, line: { color: "white", width: 1.5 } },
  }], {
    showlegend: false,
    height: Math.max(170, 60 + 17 * units.length),
    margin: { l: 55, r: 12, t: 8, b: 30 },
    xaxis: { type: "date", tickformat: "%d", dtick: DAY_MS, showgrid: false, fixedrange: true },
    yaxis: { tickvals: rows, ticktext: units.map(asText), range: [units.length - 0.5, -0.5], automargin: true, showgrid: false, zeroline: false, fixedrange: true },
  }, false);
  chart.on("plotly_click", ({ points: [cell] }) => {
    document.getElementById("unit-choice").selectedIndex = cell.y;
    drawUnit(cell.y, days[cell.pointIndex[1]]);
    document.getElementById("unit").scrollIntoView({ behavior: "smooth" });
  });
}

function showLines(unit, day) {
  const rows = [...document.querySelectorAll("#day-lines tr[data-unit]")];
  const own = rows.filter(({ dataset }) => dataset.unit === unit && (!day || dataset.day === day));
  const shown = new Set(own.slice(0, LINES_OF_A_MONTH));
  rows.forEach((row) => { row.hidden = !shown.has(row); });
  document.getElementById("day-lines").hidden = shown.size === 0;
  document.getElementById("day-title").textContent = `${shown.size ? "Main lines" : "No lines"} of ${unit}${day ? ` on ${day}` : ""}`;
}

function drawUnit(index, day) {
  const { times, series } = charts.units;
  showLines(series[index].unit, day);
  const trace = (name, values, line) => ({
    name, x: times, y: values, mode: "lines", line: { shape: "hv", ...line }, hovertemplate: "%{y:,.3f} MWh",
  });
  const { schedule, telemetry, meter } = series[index];
  const range = day ? { range: [`${day} 00:00`, `${day} 23:59`] } : { autorange: true };
  return draw("unit-chart", [
    trace("Schedule", schedule, { color: "#c5d0db", width: 5 }),
    trace("Telemetry", telemetry, { color: COLOURS.amber, width: 2 }),
    trace("Meter", meter, { color: COLOURS.blue, width: 1 }),
  ], { height: 340, hovermode: "x unified", xaxis: { ...timeAxis(), ...range }, yaxis: valueAxis("MWh per quarter-hour") });
}

document.getElementById("unit-choice")?.addEventListener("change", (event) => drawUnit(event.target.selectedIndex));

Promise.all([
  charts.prices && drawPrices(charts.prices),
  charts.marginals && drawMarginals(charts.marginals),
  charts.heat_map && drawHeatMap(charts.heat_map),
  charts.units && drawUnit(0),
]).then(() => { document.body.dataset.drawn = "true"; });
