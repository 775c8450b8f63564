// The grid behind the drawing, and its numbers.

import { byId, svg } from "../common/dom.js";
import { state, watch } from "../common/state.js";
import { toPlane } from "../common/view.js";

const LEAST_GAP = 70; // Pixels.

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function drawGrid() {
  const { pixel, width, height } = state.view;
  const decade = 10 ** Math.floor(Math.log10(LEAST_GAP * pixel));
  const step = decade * [1, 2, 5, 10].find((times) => times * decade >= LEAST_GAP * pixel * 0.999);
  const [[west, north], [east, south]] = [toPlane([0, 0]), toPlane([width, height])];
  const columns = multiples(step, west, east).map((x) => [x, Math.round((x - west) / pixel) + 0.5]);
  const rows = multiples(step, south, north).map((y) => [y, Math.round((north - y) / pixel) + 0.5]);
  const lines = [
    ...columns.map(([, left]) => `M${left} 0V${height}`),
    ...rows.map(([, top]) => `M0 ${top}H${width}`),
  ];
  const label = (value, x, y) => svg("text", { x, y }, String(+value.toPrecision(14)));
  byId("grid").setAttribute("d", lines.join(""));
  byId("grid-labels").replaceChildren(
    ...columns
      .filter(([, left]) => left < width - 40)
      .map(([x, left]) => label(x, left + 4, height - 6)),
    ...rows
      .filter(([, top]) => top > 16 && top < height - 20)
      .map(([y, top]) => label(y, 6, top - 4)),
  );
}

export const startGrid = () => watch(["view"], drawGrid);
