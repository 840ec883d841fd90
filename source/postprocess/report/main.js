// Fills the page from its data. A point of the sweep is [x, y, index, Re mu, Im mu].

const data = JSON.parse(document.getElementById("data").textContent);
const BLUE = "#1f6fb2", RED = "#c62828", AMBER = "#b86e00", GREEN = "#1a7f4b", GREY = "#77808c";
const COLORS = [BLUE, AMBER, GREEN, "#7b4fa8", GREY];

/** @param {number} real @param {number} imaginary @returns {string} */
function complex(real, imaginary) {
  return imaginary === 0 ? shown(real, 8) : `${shown(real, 8)} ${imaginary < 0 ? "−" : "+"} ${shown(Math.abs(imaginary), 8)}i`;
}

/** @param {string} unit @returns {(point: Point, series: Series) => string} */
function describeValue(unit) {
  return ([, y, index, real, imaginary], series) => `mu = ${complex(real, imaginary)} (index ${index})\n${series.name}: ${shown(y, 5)}${unit}`;
}

const showFamily = data.family && familyView(data.family, data.axis, showResponse);

function showResponse() {
  const response = data.responses[document.getElementById("response").selectedIndex];
  if (showFamily) return showFamily(response);
  for (const [id, y, unit] of [
    ["magnitude", { label: response.unit || "value" }, response.unit && ` ${response.unit}`],
    ["phase", { label: "degrees", ticks: [-180, -90, 0, 90, 180] }, "°"],
  ])
    plot(id, {
      x: data.axis, y, describe: describeValue(unit),
      series: [
        { name: response.name, color: BLUE, points: response[id].solved, dots: data.has_failed || id === "phase" ? 3 : undefined },
        { name: "not converged", color: RED, points: response[id].failed, dots: 4 },
      ],
      empty: id === "phase" && response.is_real ? "This quantity is real, and has no phase." : "It is zero at every value.",
    });
}

/** @param {{rows: number[][], fit: number[][]}} table */
function showTable({ rows, fit }) {
  const parts = [["real part", 1, BLUE], ["imaginary part", 2, AMBER]].filter(([, k]) => k === 1 || rows.some((row) => row[k] !== 0));
  plot("fit", {
    x: { label: data.axis.label === "frequency (Hz)" ? data.axis.label : "mu" }, y: { label: "value" },
    series: parts.flatMap(([name, k, color]) => [
      { name, color, points: rows.map((row) => [row[0], row[k]]), dots: 4 },
      { name: "its fit", color, points: fit.map((row) => [row[0], row[k]]) },
    ]),
    describe: ([x, y], series) => `mu = ${shown(x, 6)}\n${series.name}: ${shown(y, 5)}`,
    empty: "It has no rows.",
  });
}

/** Let a list choose which of the `items` is shown, in a section that stays hidden if there are none.
 *  @param {string} section @param {string} id @param {{name: string}[]} items @param {(item: Object) => void} show @param {number} first */
function offer(section, id, items, show, first) {
  if (items.length === 0) return;
  const list = document.getElementById(id);
  document.getElementById(section).hidden = false;
  for (const item of items) add(list, "option", {}, item.name);
  list.addEventListener("change", () => show(items[list.selectedIndex]));
  show(items[(list.selectedIndex = first)]);
}

function showSolver() {
  const tolerance = { name: "tolerance", color: GREY, y: [data.tolerance] };
  plot("residuals", {
    x: data.axis, y: { label: "residual", log: true }, describe: describeValue(""),
    series: [["converged", BLUE], ["rounding limit", AMBER], ["not converged", RED]].map(([name, color], k) => ({ name, color, points: data.residuals[k], dots: 3 })),
    rules: [tolerance, { name: "expansion points", color: GREEN, x: data.expansion_points.map((point) => point[2]) }],
    empty: "There are none.",
  });
  plot("convergence", {
    x: { label: "iteration" }, y: { label: "worst residual that was checked", log: true }, rules: [tolerance],
    series: data.iterations.map((points, k) => ({ name: `source ${k + 1}`, color: COLORS[k % COLORS.length], points })),
    describe: ([x, y, point]) => `iteration ${x}, at expansion point ${point}\nresidual: ${shown(y, 2)}`,
    empty: "This run took no iterations.",
  });
  // Rounding errors must not set the scale of an axis along which nothing varies.
  const [x0, y0] = data.values[0];
  const near = 0.01 * Math.max(...data.values.map(([x, y]) => Math.hypot(x - x0, y - y0)));
  plot("resonances", {
    x: { label: "Re mu", including: [x0 - near, x0 + near] }, y: { label: "Im mu", including: [y0 - near, y0 + near] },
    series: [
      { name: "values", color: GREY, points: data.values, dots: 2 },
      { name: "expansion points", color: GREEN, points: data.expansion_points.map((point) => point.slice(0, 2)), dots: 7 },
      { name: "resonances near the sweep", color: RED, points: data.resonances, dots: 6 },
    ],
    describe: ([x, y, error], series) => `${series.name}\nmu = ${complex(x, y)}${error === undefined ? "" : `\nto about ${shown(error, 1)}`}`,
    empty: "There are none.",
  });
}

function showTime() {
  const total = data.seconds.reduce((sum, [, seconds]) => sum + seconds, 0);
  for (const [name, seconds] of data.seconds.filter(([, seconds]) => seconds > 0)) {
    const share = (100 * seconds) / total;
    const row = add(document.getElementById("time"), "div", { class: "bar", title: `${shown(share, 2)}%` });
    add(row, "span", {}, name);
    add(row, "div", { style: `width: ${share}%` });
    add(row, "span", {}, `${shown(seconds, 2)} s`);
  }
}

document.title = document.getElementById("title").textContent = data.title;
document.getElementById("verdict").textContent = data.verdict;
document.getElementById("verdict").classList.toggle("failed", data.has_failed);
for (const note of data.notes) add(document.getElementById("notes"), "li", {}, note);
for (const response of data.responses) add(document.getElementById("response"), "option", {}, response.name);
document.getElementById("response").addEventListener("change", showResponse);
showResponse();
offer("far", "pattern", data.patterns, (pattern) => polarPlot("polar", pattern, BLUE), data.patterns.length - 1);
offer("measured", "table", data.tables, showTable, 0);
showSolver();
showTime();
