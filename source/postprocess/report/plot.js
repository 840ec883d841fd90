// One plot as SVG, with the values of the nearest point on hover.

/** @typedef {[x: number, y: number, ...rest: unknown[]]} Point */
/** @typedef {{name: string, color: string, points: Point[], dots?: number, band?: Point[]}} Series */
/** @typedef {{label: string, log?: boolean, ticks?: number[], including?: number[]}} Axis */
/** @typedef {{name: string, color: string, x?: number[], y?: number[]}} Rules */

const WIDTH = 560, HEIGHT = 300, LEFT = 62, RIGHT = 545, TOP = 10, BOTTOM = 256;

/** @param {number} value @param {number} digits @returns {string} */
function shown(value, digits = 6) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}

/** @param {Element} parent @param {string} tag @param {Object} attributes @param {string} text @returns {Element} */
function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const child = parent.appendChild(document.createElementNS(space, tag));
  for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, value);
  child.textContent = text;
  return child;
}

/** The map onto the pixels from `first` to `last`, and round ticks.
 *  @param {Axis} axis @param {number[]} values @param {number} first @param {number} last */
function scale(axis, values, first, last) {
  const warp = axis.log ? Math.log10 : (value) => value;
  let low = Infinity, high = -Infinity;
  for (const value of axis.ticks ?? values.concat(axis.including ?? [])) {
    low = Math.min(low, warp(value));
    high = Math.max(high, warp(value));
  }
  const margin = high - low > 1e-9 * Math.abs(high) ? 0.04 * (high - low) : axis.log ? 1 : 0.1 * Math.abs(high) || 1;
  low -= margin;
  high += margin;

  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = Math.max(decade * [1, 2, 5, 10].find((n) => n * decade * 7 >= high - low), axis.log && high - low > 1.5 ? 1 : 0);
  const ticks = [];
  for (let k = Math.ceil(low / step); k * step <= high; ++k)
    ticks.push(axis.log ? Number((10 ** (k * step)).toPrecision(2)) : k * step);
  return { at: (value) => first + ((warp(value) - low) / (high - low)) * (last - first), ticks: axis.ticks ?? ticks };
}

/** @param {Element} svg @param {Axis} xAxis @param {Axis} yAxis @param {Object} x @param {Object} y */
function drawAxes(svg, xAxis, yAxis, x, y) {
  for (const tick of x.ticks) {
    add(svg, "path", { d: `M${x.at(tick)},${TOP}V${BOTTOM}`, stroke: "#e4e8ee" });
    add(svg, "text", { x: x.at(tick), y: BOTTOM + 16, "text-anchor": "middle" }, shown(tick, 10));
  }
  for (const tick of y.ticks) {
    add(svg, "path", { d: `M${LEFT},${y.at(tick)}H${RIGHT}`, stroke: "#e4e8ee" });
    add(svg, "text", { x: LEFT - 6, y: y.at(tick) + 4, "text-anchor": "end" }, shown(tick, 10));
  }
  add(svg, "path", { d: `M${LEFT},${TOP}H${RIGHT}V${BOTTOM}H${LEFT}Z`, stroke: "#9aa4b2", fill: "none" });
  add(svg, "text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 8, "text-anchor": "middle" }, xAxis.label);
  add(svg, "text", { transform: `translate(12,${(TOP + BOTTOM) / 2}) rotate(-90)`, "text-anchor": "middle" }, yAxis.label);
}

/** @param {Element} svg @param {{px: number, py: number, text: () => string}[]} marks */
function showOnHover(svg, marks) {
  const tip = document.getElementById("tip");
  const ring = add(svg, "circle", { r: 5, fill: "none", stroke: "#1c2430", visibility: "hidden" });
  svg.addEventListener("pointermove", (event) => {
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const distance = (mark) => Math.hypot(mark.px - pointer.x, mark.py - pointer.y);
    const nearest = marks.reduce((best, mark) => (distance(mark) <= distance(best) ? mark : best));
    for (const [name, value] of [["cx", nearest.px], ["cy", nearest.py], ["visibility", "visible"]])
      ring.setAttribute(name, value);
    tip.textContent = nearest.text();
    tip.hidden = false;
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
  });
  svg.addEventListener("pointerleave", () => {
    tip.hidden = true;
    ring.setAttribute("visibility", "hidden");
  });
}

/** @param {string} id
 *  @param {{x: Axis, y: Axis, series: Series[], rules?: Rules[], describe: (point: Point, series: Series) => string, empty: string}} options */
function plot(id, { x: xAxis, y: yAxis, series, rules = [], describe, empty }) {
  const place = document.getElementById(id);
  place.replaceChildren();
  series = series.filter((one) => one.points.length > 0);
  const points = series.flatMap((one) => one.points);
  if (points.length === 0) return void add(place, "p", {}, empty);

  const svg = add(place, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${yAxis.label} against ${xAxis.label}` });
  const x = scale(xAxis, points.map((point) => point[0]), LEFT, RIGHT);
  const y = scale(yAxis, points.concat(series.flatMap((one) => one.band ?? [])).map((point) => point[1]).concat(rules.flatMap((rule) => rule.y ?? [])), BOTTOM, TOP);
  drawAxes(svg, xAxis, yAxis, x, y);

  const legend = add(place, "div", { class: "legend" });
  for (const rule of rules) {
    const lines = (rule.x ?? []).map(x.at).filter((px) => px >= LEFT && px <= RIGHT).map((px) => `M${px},${TOP}V${BOTTOM}`);
    lines.push(...(rule.y ?? []).map((value) => `M${LEFT},${y.at(value)}H${RIGHT}`));
    if (lines.length === 0) continue;
    add(svg, "path", { d: lines.join(""), stroke: rule.color, "stroke-dasharray": "5 4" });
    add(legend, "span", { style: `color: ${rule.color}` }, `╌ ${rule.name}`);
  }

  const marks = [];
  for (const one of series) {
    const pixels = one.points.map((point) => ({ px: x.at(point[0]), py: y.at(point[1]), text: () => describe(point, one) }));
    if (one.band) add(svg, "polygon", { points: one.band.map((point) => [x.at(point[0]).toFixed(1), y.at(point[1]).toFixed(1)]).join(" "), fill: one.color, opacity: 0.2 });
    const dots = one.dots ?? (pixels.length === 1 ? 6 : 0);
    const d = pixels.map(({ px, py }, k) => `${dots || k === 0 ? "M" : "L"}${px.toFixed(1)},${py.toFixed(1)}${dots ? "h0" : ""}`).join("");
    add(svg, "path", { d, fill: "none", stroke: one.color, "stroke-width": dots || 1.5, "stroke-linecap": "round", "stroke-linejoin": "round" });
    add(legend, "span", { style: `color: ${one.color}` }, `${dots ? "●" : "━"} ${one.name}`);
    marks.push(...pixels);
  }
  showOnHover(svg, marks);
}

/** Levels at even steps around a circle, down to 40 dB below the highest.
 *  @param {string} id @param {{levels: number[], plane: string, unit: string}} pattern @param {string} color */
function polarPlot(id, { levels, plane, unit }, color) {
  const RADIUS = 128, RANGE = 40;
  const place = document.getElementById(id);
  place.replaceChildren();
  const svg = add(place, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT + 10}`, role: "img", "aria-label": `${unit} against the angle` });
  const top = 5 * Math.ceil(Math.max(...levels) / 5);
  /** @param {number} degrees @param {number} radius @returns {[number, number]} */
  const at = (degrees, radius) => [WIDTH / 2 + radius * Math.cos((degrees * Math.PI) / 180), HEIGHT / 2 + 5 - radius * Math.sin((degrees * Math.PI) / 180)];
  const [cx, cy] = at(0, 0);
  for (let degrees = 0; degrees < 360; degrees += 30) {
    const [x, y] = at(degrees, RADIUS + (degrees % 180 === 90 ? 12 : 22));
    add(svg, "path", { d: `M${cx},${cy}L${at(degrees, RADIUS)}`, stroke: "#e4e8ee" });
    add(svg, "text", { x, y: y + 4, "text-anchor": "middle" }, `${degrees}°${degrees === 0 ? ` (${plane[0]})` : degrees === 90 ? ` (${plane[1]})` : ""}`);
  }
  for (let drop = 0; drop < RANGE; drop += 10) {
    const r = RADIUS * (1 - drop / RANGE);
    add(svg, "circle", { cx, cy, r, fill: "none", stroke: drop === 0 ? "#9aa4b2" : "#e4e8ee" });
    add(svg, "text", { x: cx + 3, y: cy + r - 3 }, String(top - drop));
  }
  const marks = levels.map((level, k) => {
    const degrees = (360 * k) / levels.length;
    const [px, py] = at(degrees, RADIUS * Math.max(0, 1 + (level - top) / RANGE));
    return { px, py, text: () => `${degrees}°: ${shown(level, 4)} ${unit}` };
  });
  add(svg, "path", { d: `M${marks.map(({ px, py }) => `${px.toFixed(1)},${py.toFixed(1)}`).join("L")}Z`, fill: "none", stroke: color, "stroke-width": 1.5 });
  add(add(place, "div", { class: "legend" }), "span", { style: `color: ${color}` }, `━ ${unit}`);
  showOnHover(svg, marks);
}
