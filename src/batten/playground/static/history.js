// Undo and redo of the points. Loading a file or an example is a step like any other.

import { byId } from "./dom.js";
import { state, update, watch } from "./state.js";
import { fit, isInView } from "./view.js";

const MOST_STEPS = 200;
const past = [];
const future = [];

function snapshot() {
  const { source, points, selected, closed, plane } = state;
  return { source, points, selected, closed, plane };
}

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
  update(sameSource ? { points: step.points, selected: step.selected } : { ...step, scene: null });
  if (!sameSource || !state.points.some(isInView)) fit();
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

export function startHistory() {
  byId("undo").addEventListener("click", undo);
  byId("redo").addEventListener("click", redo);
  watch(["points", "source"], () => {
    byId("undo").disabled = !past.length;
    byId("redo").disabled = !future.length;
  });
}
