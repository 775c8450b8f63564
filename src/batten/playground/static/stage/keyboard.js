// Keys: those of the drawing, and undo anywhere.

import { byId } from "../common/dom.js";
import { redo, undo } from "../common/history.js";
import { state, update } from "../common/state.js";
import { centre, fit, pan, reveal, toScreen, zoom } from "../common/view.js";
import { append, dragSelected, endDrag, insertAfter, remove, switchCorner } from "./editing.js";
import { revertTyping } from "./inspector.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const NUDGE = 2; // Pixels, as are the next two.
const STRIDE = 20;
const NEW_POINT_GAP = 40;

const ACTIONS = {
  n: () => select(1),
  p: () => select(-1),
  c: switchCorner,
  enter: add,
  delete: removeSelected,
  backspace: removeSelected,
  escape: () => update({ selected: null }),
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
  f: fit,
  " ": () => byId("play").click(),
};

function select(step) {
  const { length } = state.points;
  if (!length) return;
  const from = state.selected ?? (step > 0 ? -1 : 0);
  update({ selected: (from + step + length) % length });
  reveal(state.points[state.selected]);
}

function add() {
  const { points, selected, closed, scene } = state;
  const isLast = selected === null || (selected === points.length - 1 && !closed);
  if (scene && !isLast) return insertAfter(selected);
  const [left, top] = points.length ? toScreen(points.at(-1)) : centre();
  append([left + NEW_POINT_GAP, top]);
}

function removeSelected() {
  if (state.selected !== null) remove(state.selected);
}

function move([right, down], far) {
  if (state.selected === null) {
    const step = far ? 5 * STRIDE : STRIDE;
    return pan(-right * step, -down * step);
  }
  const step = far ? STRIDE : NUDGE;
  const [left, top] = toScreen(state.points[state.selected]);
  dragSelected([left + right * step, top + down * step]);
  reveal(state.points[state.selected]);
}

function onDrawingKey(event) {
  const arrow = ARROWS[event.key];
  const action = arrow ? () => move(arrow, event.shiftKey) : ACTIONS[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

function onPageKey(event) {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return;
  const isOwnField = event.target.type === "number" && !event.target.closest("#inspector");
  if (isOwnField || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  if (revertTyping(event.target)) return;
  (key === "y" || event.shiftKey ? redo : undo)();
}

export function startKeyboard() {
  byId("drawing").addEventListener("keydown", onDrawingKey);
  byId("drawing").addEventListener("keyup", ({ key }) => key in ARROWS && endDrag());
  byId("drawing").addEventListener("blur", endDrag);
  document.addEventListener("keydown", onPageKey);
}
