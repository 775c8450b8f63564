// Mouse, pen and touch on the drawing.

import { byId } from "../common/dom.js";
import { state, update } from "../common/state.js";
import { apart, pan, toScreen, zoom } from "../common/view.js";
import { append, dragSelected, endDrag, insertNear, remove } from "./editing.js";

// In pixels: how near a press must be to a point, and how far it may slip and still be a click.
const FINE = { reach: 12, slip: 3 };
const FINGER = { reach: 24, slip: 8 };

const drawing = byId("drawing");
const pointers = new Map();
let press = null; // Null once a second finger has made it a pinch.

const between = ([a, b], [c, d]) => [(a + c) / 2, (b + d) / 2];
const precision = (event) => (event.pointerType === "touch" ? FINGER : FINE);

function spotOf(event) {
  const { left, top } = drawing.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function pointUnder(event) {
  const spot = spotOf(event);
  const gaps = state.points.map((point) => apart(toScreen(point), spot));
  const least = Math.min(...gaps);
  if (least > precision(event).reach) return null;
  return gaps[state.selected] === least ? state.selected : gaps.indexOf(least);
}

function onDown(event) {
  if (event.button === 2) return;
  const start = spotOf(event);
  const onCurve = event.target.id === "curve-reach";
  drawing.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, start);
  if (pointers.size > 1) {
    press = null;
    return endDrag();
  }
  const index = event.button === 0 ? pointUnder(event) : null;
  const grabbed = index === null ? null : toScreen(state.points[index]);
  press = { start, onCurve, grabbed, moved: event.button !== 0 };
  if (grabbed) update({ selected: index });
}

function onMove(event) {
  const [before, spot] = [pointers.get(event.pointerId), spotOf(event)];
  if (!before) return drawing.classList.toggle("on-point", pointUnder(event) !== null);
  if (press && !(press.moved ||= apart(spot, press.start) > precision(event).slip)) return;
  pointers.set(event.pointerId, spot);
  const other = [...pointers.values()].find((each) => each !== spot);
  if (other) pinch(before, spot, other);
  else if (press?.grabbed)
    dragSelected(spot.map((at, i) => at + press.grabbed[i] - press.start[i]));
  else pan(spot[0] - before[0], spot[1] - before[1]);
}

function pinch(before, after, other) {
  pan((after[0] - before[0]) / 2, (after[1] - before[1]) / 2);
  zoom((apart(after, other) || 1) / (apart(before, other) || 1), between(after, other));
}

function onUp(event) {
  if (!pointers.delete(event.pointerId)) return;
  if (event.type === "pointerup" && press && !press.moved && !press.grabbed) {
    (press.onCurve ? insertNear : append)(press.start);
  }
  press = null;
  endDrag();
}

function onMenu(event) {
  const index = pointUnder(event);
  if (index === null) return;
  event.preventDefault();
  if (!pointers.size) remove(index); // A finger that rests on a point asks for the menu too.
}

function onWheel(event) {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  // A pinch on a touchpad comes as small turns of the wheel, with Ctrl.
  zoom(Math.exp(-pixels / (event.ctrlKey ? 150 : 500)), spotOf(event));
}

export function startPointer() {
  drawing.addEventListener("pointerdown", onDown);
  drawing.addEventListener("pointermove", onMove);
  drawing.addEventListener("pointerup", onUp);
  drawing.addEventListener("pointercancel", onUp);
  drawing.addEventListener("contextmenu", onMenu);
  drawing.addEventListener("wheel", onWheel, { passive: false });
}
