// The view: between the points' own coordinates and the pixels of the drawing.

import { byId } from "./dom.js";
import { state, update, watch } from "./state.js";

const MARGINS = { side: 32, bars: 64 }; // Pixels. The bars of tools lie above and below.
const SWING = 0.25; // How far past the points a curve is followed, as a share of their size.
const FINEST = 1e-13; // Of a pixel, as a share of the coordinates: round-off would show.
const COARSEST = 1e100;

let fitted = {};

export function toScreen(point) {
  const { view, plane } = state;
  return [
    view.width / 2 + (point[plane[0]] - view.x) / view.pixel,
    view.height / 2 - (point[plane[1]] - view.y) / view.pixel,
  ];
}

/** The two coordinates in the plane that is shown. */
export function toPlane([left, top]) {
  const { x, y, pixel, width, height } = state.view;
  return [x + (left - width / 2) * pixel, y - (top - height / 2) * pixel];
}

/** A point moved to a pixel, with no more digits than that has. Its other coordinate stays. */
export function movedTo(point, spot) {
  const decimals = 1 - Math.floor(Math.log10(state.view.pixel));
  const rounded = (value) => (decimals > 100 ? value : +value.toFixed(Math.max(decimals, 0)));
  const [a, b] = toPlane(spot).map(rounded);
  return point.with(state.plane[0], a).with(state.plane[1], b);
}

export function pan(right, down) {
  const { view } = state;
  update({ view: { ...view, x: view.x - right * view.pixel, y: view.y + down * view.pixel } });
}

export const apart = ([a, b], [c, d]) => Math.hypot(a - c, b - d);
export const centre = () => [state.view.width / 2, state.view.height / 2];

/** Magnify, keeping one pixel where it is. */
export function zoom(factor, spot = centre()) {
  const { view } = state;
  const [a, b] = toPlane(spot);
  const pixel = usable(view.pixel / factor, a, b);
  const ratio = pixel / view.pixel;
  update({ view: { ...view, pixel, x: a + (view.x - a) * ratio, y: b + (view.y - b) * ratio } });
}

const usable = (pixel, x, y) =>
  Math.min(Math.max(pixel, FINEST * Math.hypot(x, y), 1 / COARSEST), COARSEST);

function range(points, axis) {
  const values = points.map((point) => point[axis]);
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Show all the points, and their curves as far as those stay near them. */
export function fit() {
  const { points, scene, plane, view } = state;
  if (!points.length) return;
  const curves = [...(scene?.curves ?? []), ...(scene?.offset?.parts ?? [])];
  const drawn = [...points, ...curves.flatMap(({ outline }) => outline ?? [])];
  const ranges = plane.map((axis) => range(points, axis));
  const reach = SWING * Math.max(...ranges.map(([low, high]) => high - low));
  const [[x, across], [y, up]] = ranges.map(([low, high], i) => {
    const [lowest, highest] = range(drawn, plane[i]);
    const [from, to] = [Math.max(lowest, low - reach), Math.min(highest, high + reach)];
    return [(from + to) / 2, to - from];
  });
  const room = (size, margin) => Math.max(size - 2 * margin, size / 2);
  const pixel = Math.max(
    across / room(view.width, MARGINS.side),
    up / room(view.height, MARGINS.bars),
  );
  update({ view: { ...view, x, y, pixel: usable(pixel || view.pixel, x, y) } });
  fitted = { view: state.view, points, hadScene: Boolean(scene) };
}

/** Until the user moves the view or a point, it keeps fitting the window and the first curves. */
const isStillFitted = () => fitted.view === state.view && fitted.points === state.points;

export function isInView(point) {
  const [left, top] = toScreen(point);
  return left > 0 && left < state.view.width && top > 0 && top < state.view.height;
}

/** Pan to a point that is out of sight. */
export function reveal(point) {
  const [x, y] = state.plane.map((axis) => point[axis]);
  if (!isInView(point)) update({ view: { ...state.view, x, y } });
}

export function startView() {
  const measure = () => {
    const { width, height } = byId("drawing").getBoundingClientRect();
    const refit = isStillFitted();
    update({ view: { ...state.view, width: width || 1, height: height || 1 } });
    if (refit) fit();
  };
  measure();
  new ResizeObserver(measure).observe(byId("drawing").parentElement);
  watch(["scene"], () => state.scene && !fitted.hadScene && isStillFitted() && fit());
  byId("zoom-in").addEventListener("click", () => zoom(1.5));
  byId("zoom-out").addEventListener("click", () => zoom(1 / 1.5));
  byId("fit").addEventListener("click", fit);
  byId("plane").addEventListener("change", ({ target }) => {
    update({ plane: target.value.split(",").map(Number) });
    fit();
  });
}
