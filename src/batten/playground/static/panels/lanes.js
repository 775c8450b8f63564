// Marks along straight lanes: the dots by their distance, and the parameters and knots.

import { byId, html, showText, svg } from "../common/dom.js";
import { WAYS, shownCurves, state, watch } from "../common/state.js";
import { percent } from "../common/wording.js";
import { legend } from "./measures.js";

const ROUND_OFF = 1e-8; // A spacing error under this is within the tolerance of the distances.
const LEAST_GAP = 3.6; // Pixels between ticks, on average. Any nearer, they would run together.
const CROWD = 60; // More parameters than this are drawn small.

export const laneOf = (way) => byId("ways").querySelector(`.${way} .lane`);

/** Strokes across a lane, at shares of its length. With no height, a stroke is a round dot. */
export function ticks(shares, kind, height) {
  const d = shares.map((share) => `M${1000 * share} ${10 - height / 2}v${height || 0.01}`).join("");
  return svg("path", { class: kind, d });
}

function fill(lane, ...marks) {
  lane.setAttribute("viewBox", "0 0 1000 20");
  lane.setAttribute("preserveAspectRatio", "none");
  lane.replaceChildren(svg("path", { class: "rail", d: "M0 10H1000" }), ...marks);
  return lane;
}

/** Of so many ticks, only one in this many is drawn on a lane. */
const stride = (count, lane) =>
  Math.ceil((count * LEAST_GAP) / (lane.clientWidth || Infinity)) || 1;
const thinned = (shares, step) => shares.filter((_, index) => index % step === 0);

function showSpacing() {
  const step = stride(state.count, laneOf(WAYS[0]));
  showText(byId("thinning"), step > 1 ? `The lanes show one dot in ${step}.` : null);
  for (const way of WAYS) {
    const dots = state.scene?.dots[way];
    const error = !dots ? "–" : dots.error < ROUND_OFF ? "exact" : percent(dots.error);
    fill(laneOf(way), ticks(thinned(dots?.along ?? [], step), "steps", 11));
    laneOf(way).nextElementSibling.textContent = error;
  }
}

function stripRow({ name, nodes = [], knots = [] }, index) {
  const selected = state.selected in nodes && state.curve !== "control-polygon";
  const step = stride(2 * knots.length, byId("strip-rows"));
  const lane = fill(
    svg("svg", { class: `lane ${index ? name : "chosen"}`, "aria-hidden": true }),
    ticks(thinned(knots, step), "knots", 16),
    ticks(thinned(nodes, step), "nodes", 0),
    ticks(selected ? [nodes[state.selected]] : [], "marker", 0),
  );
  lane.classList.toggle("crowded", nodes.length > CROWD);
  return html("div", {}, legend(name, index), lane);
}

function showStrip() {
  byId("strip").hidden = !state.stripShown;
  byId("strip-rows").replaceChildren(...(state.stripShown ? shownCurves().map(stripRow) : []));
}

export function startLanes() {
  addEventListener("resize", showSpacing);
  addEventListener("resize", showStrip);
  watch(["scene"], showSpacing);
  watch(["scene", "curve", "overlays", "stripShown", "selected"], showStrip);
}
