// A response over mu and further parameters: a family of curves, a map, and the mean over the band.

/** @typedef {{name: string, labels: string[], places: number[], is_real: boolean}} Parameter */
/** @typedef {{places: number[], parameters: Parameter[], samples: number}} Family */
/** @typedef {(number | null)[][]} Curve The response, or the lower end, the middle and the upper end of its band. */

/** From dark blue at 0 through green to yellow at 1. @param {number} share @returns {string} */
function shade(share) {
  const stops = [[52, 20, 110], [45, 95, 160], [30, 150, 140], [105, 200, 90], [250, 230, 60]];
  const place = Math.min(Math.max(share, 0), 0.9999) * (stops.length - 1);
  const [from, to] = stops.slice(Math.floor(place));
  return `rgb(${from.map((part, k) => Math.round(part + (place % 1) * (to[k] - part)))})`;
}

/** @param {Parameter} parameter @returns {Axis} */
function axisOf({ name, places, is_real }) {
  const [first, middle, last] = [places[0], places[places.length >> 1], places.at(-1)];
  return { label: is_real ? name : `number of the value of ${name}`, log: first > 0 && last >= 10 * first && middle < 0.4 * last };
}

/** @param {Curve} curve @returns {(number | null)[]} */
const middleOf = (curve) => curve[curve.length >> 1];

/** @param {string} name @param {string} color @param {number[]} places @param {Curve} curve @returns {Series} */
function seriesOf(name, color, places, curve) {
  const pointsOf = (list) => list.map((y, k) => [places[k], y]).filter(([, y]) => y !== null);
  const points = pointsOf(middleOf(curve));
  const band = curve.length > 1 ? pointsOf(curve[0]).concat(pointsOf(curve[2]).reverse()) : undefined;
  return { name, color, points, band, dots: points.length < places.length ? 3 : undefined };
}

/** @param {string} id @param {Axis} xAxis @param {number[]} places @param {Parameter} parameter
 *  @param {(number | null)[][]} rows @param {string} unit */
function drawMap(id, xAxis, places, parameter, rows, unit) {
  const place = document.getElementById(id);
  place.replaceChildren();
  const numbers = rows.flat().filter((value) => value !== null).sort((a, b) => a - b);
  if (numbers.length === 0) return void add(place, "p", {}, "It is zero at every value.");
  const [low, high] = [numbers[0], numbers.at(-1)];

  const svg = add(place, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `a map over ${xAxis.label} and ${parameter.name}` });
  const yAxis = axisOf(parameter);
  const [x, y] = [scale(xAxis, places, LEFT, RIGHT), scale(yAxis, parameter.places, BOTTOM, TOP)];
  drawAxes(svg, xAxis, yAxis, x, y);

  // Each cell reaches half-way to its neighbors.
  const FINENESS = 3;
  const edgesOf = (pixels) => [pixels[0], ...pixels].map((pixel, k) => Math.round((FINENESS * (pixel + (pixels[k] ?? pixel))) / 2));
  const [columns, lines] = [edgesOf(places.map(x.at)), edgesOf(parameter.places.map(y.at))];
  const canvas = Object.assign(document.createElement("canvas"), { width: FINENESS * WIDTH, height: FINENESS * HEIGHT });
  const pen = canvas.getContext("2d");
  const marks = rows.flatMap((row, j) => row.map((value, k) => {
    pen.fillStyle = value === null ? "#c62828" : shade((value - low) / (high - low || 1));
    pen.fillRect(columns[k], lines[j], columns[k + 1] - columns[k], lines[j + 1] - lines[j]);
    const text = () => `${xAxis.label} = ${shown(places[k])}\n${parameter.name} = ${parameter.labels[j]}\n${value === null ? "zero, or not converged" : `${value} ${unit}`}`;
    return { px: x.at(places[k]), py: y.at(parameter.places[j]), text };
  }));
  add(svg, "image", { href: canvas.toDataURL(), width: WIDTH, height: HEIGHT });
  showOnHover(svg, marks);

  const legend = add(place, "div", { class: "legend" });
  add(legend, "span", {}, shown(low, 3));
  add(legend, "span", { class: "ramp", style: `background: linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map(shade)})` });
  add(legend, "span", {}, `${shown(high, 3)} ${unit}`);
}

/** Adds the lists that choose which parameter varies and where the others stay, and returns what shows a response.
 *  @param {Family} family @param {Axis} axis @param {() => void} onChange @returns {(response: Object) => void} */
function familyView({ places, parameters, samples }, axis, onChange) {
  const MOST_CURVES = 7;
  const listOf = (title, names, first) => {
    const list = add(add(document.getElementById("choices"), "label", {}, `${title} `), "select");
    for (const name of names) add(list, "option", {}, name);
    list.selectedIndex = first;
    list.addEventListener("change", onChange);
    return list;
  };
  const varied = listOf("Vary:", parameters.map((one) => one.name), parameters.findIndex((one) => one.places.length > 1));
  varied.parentElement.hidden = parameters.length < 2;
  const fixed = parameters.map((one) => listOf(`${one.name} =`, one.labels, one.labels.length >> 1));
  if (samples > 1) add(document.getElementById("choices"), "span", {}, `The line is the median of ${samples} samples. The band holds the middle 90% of them.`);

  return (response) => {
    const parameter = parameters[varied.selectedIndex];
    fixed.forEach((list, k) => (list.parentElement.hidden = k === varied.selectedIndex));
    const choiceWith = (place) => parameters.reduceRight((sum, one, k) => sum * one.places.length + (one === parameter ? place : fixed[k].selectedIndex), 0);
    const count = parameter?.places.length ?? 1;
    const n = Math.min(count, MOST_CURVES);
    const shownPlaces = Array.from({ length: n }, (_, k) => Math.round((k * (count - 1)) / Math.max(n - 1, 1)));

    for (const [id, label] of [["magnitude", response.unit || "value"], ["phase", "degrees"]]) {
      const curves = Array.from({ length: count }, (_, place) => response[id][choiceWith(place)]);
      // With one value of mu, the parameter takes its place.
      const isAlone = places.length === 1 && count > 1;
      const x = isAlone ? axisOf(parameter) : axis;
      plot(id, {
        x, y: { label },
        series: isAlone
          ? [seriesOf(response.name, shade(0.25), parameter.places, curves[0].map((_, level) => curves.map((curve) => curve[level][0])))]
          : shownPlaces.map((place, k) => seriesOf(parameter ? `${parameter.name} = ${parameter.labels[place]}` : response.name, shade(n > 1 ? (0.8 * k) / (n - 1) : 0.25), places, curves[place])),
        describe: ([along, y], series) => `${x.label} = ${shown(along)}\n${series.name}: ${y} ${label === "value" ? "" : label}`,
        empty: id === "phase" && response.is_real ? "This quantity is real, and has no phase." : "It is zero at every value.",
      });
    }

    const hasMap = count > 1 && places.length > 1;
    for (const id of ["mapped", "averaged"]) document.getElementById(id).hidden = !hasMap;
    if (!hasMap) return;
    const rows = parameter.places.map((_, place) => middleOf(response.magnitude[choiceWith(place)]));
    drawMap("map", axis, places, parameter, rows, response.unit);
    const means = rows.map((row) => (row.includes(null) ? null : row.reduce((sum, y) => sum + y) / row.length));
    plot("mean", {
      x: axisOf(parameter), y: { label: response.unit || "value" },
      series: [seriesOf(`mean of ${response.name}`, shade(0.25), parameter.places, [means])],
      describe: ([along, y], series) => `${parameter.name} = ${shown(along, 4)}\n${series.name}: ${shown(y, 5)}`,
      empty: "Each curve has a gap.",
    });
  };
}
