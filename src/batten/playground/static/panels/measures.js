// The table of measures, with a row for each curve.

import { byId, html } from "../common/dom.js";
import { shownCurves, watch } from "../common/state.js";
import { figure, percent, sentence, title } from "../common/wording.js";

const COLUMNS = [
  [
    "loops",
    "Loops",
    String,
    "Crossings that the points' polygon does not have; ringed in the drawing",
  ],
  ["length", "Length", (value) => figure(value, 5), "The arc length"],
  ["excess", "Excess", percent, "How much longer than the points' polygon"],
  ["strain", "Strain", figure, "Bending, with a penalty for excess length; lower is fairer"],
  ["bulge", "Bulge", figure, "The farthest that a stretch gets from its chord, over that chord"],
  ["max_curvature", "Curvature", figure, "The greatest curvature"],
  ["inflections", "Inflections", String, "Changes between turning left and turning right"],
  ["cusps", "Cusps", String, "Places where the curve stops to turn about"],
];

/** A curve's name beside a stroke of its colour. The first is the chosen one. */
export const legend = (name, index) =>
  html("span", { class: `legend ${index ? name : "chosen"}` }, title(name));

function cell(measures, [key, , worded]) {
  if (!measures) return html("td", { class: "later" }, "–");
  const value = measures[key];
  if (value === undefined) return html("td", { class: "later" }, "…");
  const text = typeof value === "number" ? worded(value) : (value ?? "–");
  const isFault = (key === "loops" || key === "cusps") && value > 0;
  return html("td", { "data-measure": key }, isFault ? html("mark", {}, text) : text);
}

function row({ name, measures, failure }, index) {
  const cells = failure
    ? [html("td", { class: "failed", colspan: COLUMNS.length, title: failure }, sentence(failure))]
    : COLUMNS.map((column) => cell(measures, column));
  return html("tr", {}, html("th", { scope: "row" }, legend(name, index)), ...cells);
}

export function startMeasures() {
  const { tHead, tBodies } = byId("measures");
  const headings = COLUMNS.map(([, name, , meaning]) =>
    html("th", { scope: "col", title: meaning }, name),
  );
  tHead.append(
    html("tr", {}, html("th", { scope: "col" }, html("h2", {}, "Measures")), ...headings),
  );
  watch(["scene", "curve", "overlays"], () =>
    tBodies[0].replaceChildren(...shownCurves().map(row)),
  );
}
