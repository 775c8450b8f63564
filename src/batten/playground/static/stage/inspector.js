// The selected point's coordinates, or else a hint of what to do.

import { byId, showText } from "../common/dom.js";
import { remember } from "../common/history.js";
import { notify } from "../common/messages.js";
import { shownCorners, state, watch } from "../common/state.js";
import { reveal } from "../common/view.js";
import { mayBeCorner, remove, replaceSelected, switchCorner } from "./editing.js";

const fields = [...byId("inspector").querySelectorAll("[type=number]")];

function hint() {
  const press = matchMedia("(pointer: coarse)").matches ? "Tap" : "Click";
  if (state.points.length < 2) return `${press} to add points. A curve needs two.`;
  return `Drag a point. ${press} to add one.`;
}

function show() {
  const point = state.points[state.selected];
  showText(byId("hint"), point ? null : hint());
  byId("inspector").hidden = !point;
  if (!point) return;
  byId("selection").textContent = `Point ${state.selected + 1}`;
  fields.forEach((field, axis) => {
    field.parentElement.hidden = axis >= point.length;
    field.value = point[axis] ?? "";
  });
  if (!state.dragging) {
    byId("spoken").textContent =
      `Point ${state.selected + 1} of ${state.points.length}: ${point.join(", ")}`;
  }
}

function showCorner() {
  byId("corner").checked = shownCorners().includes(state.selected);
  byId("corner").disabled = !mayBeCorner(state.selected);
}

/** Take back what is typed in a coordinate but not yet entered. Says whether there was any. */
export function revertTyping(field) {
  const axis = fields.indexOf(field);
  const isTyped = axis >= 0 && field.valueAsNumber !== state.points[state.selected][axis];
  if (isTyped) show();
  return isTyped;
}

function enter(field, axis) {
  if (!Number.isFinite(field.valueAsNumber)) {
    notify(["a coordinate must be a number; the point stays where it was"], { bad: true });
    return show();
  }
  if (field.valueAsNumber === state.points[state.selected][axis]) return;
  remember();
  replaceSelected(state.points[state.selected].with(axis, field.valueAsNumber));
  reveal(state.points[state.selected]);
}

export function startInspector() {
  fields.forEach((field, axis) => field.addEventListener("change", () => enter(field, axis)));
  // Otherwise a press on another point would select it first, and what was typed would go to it.
  byId("drawing").addEventListener(
    "pointerdown",
    () => fields.forEach((field) => field.blur()),
    true,
  );
  byId("delete").addEventListener("click", () => remove(state.selected));
  byId("corner").addEventListener("change", switchCorner);
  watch(["points", "selected", "dragging"], show);
  watch(["points", "selected", "corners", "closed", "curve", "scene"], showCorner);
}
