// The motion and the offset: their controls, and what they draw.

import { byId, showText, svg } from "../common/dom.js";
import { bindNumber } from "../common/fields.js";
import { state, update, watch } from "../common/state.js";
import { figure, sentence } from "../common/wording.js";
import { polyline } from "./paths.js";

const LIMITS = ["speed", "acceleration", "lateral"];
const SHADES = 16;
const CRUISE = 6; // Seconds that the whole curve takes at the speed first suggested.
const BESIDE = 14; // Pixels from the curve to the offset first suggested.

const rounded = (value) => +value.toPrecision(1);

/** Values that suit the size of the drawing, for a layer that is shown and has none yet. */
function suggest() {
  if (!state.scene) return;
  if (state.offsetShown && state.offset === null) {
    update({ offset: rounded(BESIDE * state.view.pixel) });
  }
  if (state.motionShown && !state.limits) {
    const speed = rounded(state.scene.curves[0].measures.length / CRUISE);
    update({ limits: { speed, acceleration: speed, lateral: speed } });
  }
}

/** The curve in stretches of one shade of speed, each as [shade, points]. */
function stretches({ points, speeds }, top) {
  const found = [];
  for (let i = 1; i < points.length; i++) {
    const shade = Math.round((SHADES * (speeds[i - 1] + speeds[i])) / (2 * top));
    if (shade !== found.at(-1)?.[0]) found.push([shade, [points[i - 1]]]);
    found.at(-1)[1].push(points[i]);
  }
  return found;
}

function band([shade, points]) {
  const path = svg("path", { d: polyline(points) });
  path.style.setProperty("--speed", shade / SHADES);
  return path;
}

function drawMotion() {
  const motion = state.motionShown ? state.scene?.motion : null;
  const top = motion?.speeds && Math.max(...motion.speeds);
  byId("speeds").replaceChildren(...(top ? stretches(motion, top).map(band) : []));
  showText(byId("motion-failure"), motion?.failure && sentence(motion.failure));
  byId("speed-scale").hidden = Boolean(motion?.failure);
  if (!top) return;
  byId("top-speed").textContent = figure(top);
  byId("duration").textContent = `${figure(motion.duration)} s`;
}

function drawOffset() {
  const offset = state.offsetShown ? state.scene?.offset : null;
  const outlines = offset?.parts?.map(({ outline, closed }) => polyline(outline, closed));
  byId("offset-curve").setAttribute("d", outlines?.join("") ?? "");
  showText(byId("offset-failure"), offset?.failure && sentence(offset.failure));
}

export function startLayers() {
  for (const name of LIMITS) {
    const change = (value) => update({ limits: { ...state.limits, [name]: value } });
    bindNumber(name, { key: "limits", read: () => state.limits?.[name], change });
  }
  bindNumber("offset", { complaint: "the offset is a distance, to the left if it is positive" });
  watch(["motionShown", "offsetShown"], () => {
    byId("motion-fields").hidden = !state.motionShown;
    byId("offset-fields").hidden = !state.offsetShown;
  });
  watch(["scene", "motionShown", "offsetShown"], suggest);
  watch(["view", "plane", "scene", "motionShown"], drawMotion);
  watch(["view", "plane", "scene", "offsetShown"], drawOffset);
}
