// Undo and redo of the drawing: its points, their corners, and whether it is closed. Loading a file
// or an example is a step too, and undoing that brings back the choices that went with it.

import { byId } from "./dom.js";
import { CHOICES, DRAWING, pick, state, update, watch } from "./state.js";
import { fit, isInView } from "./view.js";

const MOST_STEPS = 200;
const past = [];
const future = [];

const snapshot = () => pick(state, ["source", "selected", "plane", ...DRAWING, ...CHOICES]);

/** Call this before a change, to make it one step. */
export function remember() {
  past.push(snapshot());
  if (past.length > MOST_STEPS) past.shift();
  future.length = 0;
}

function travel(from, to) {
  if (!from.length || state.dragging) return;
  to.push(snapshot());
  const step = from.pop();
  const sameSource = step.source === state.source;
  update(sameSource ? pick(step, ["selected", ...DRAWING]) : { ...step, scene: null });
  if (!sameSource || !state.points.some(isInView)) fit();
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

export function startHistory() {
  byId("undo").addEventListener("click", undo);
  byId("redo").addEventListener("click", redo);
  watch(["source", ...DRAWING], () => {
    byId("undo").disabled = !past.length;
    byId("redo").disabled = !future.length;
  });
}
