// Points as the data of SVG paths, in pixels.

import { toScreen } from "../common/view.js";

const FARTHEST = 1e12; // Browsers refuse a whole path if one number in it is huge.

const short = (pixels) => Math.round(Math.min(Math.max(pixels, -FARTHEST), FARTHEST) * 100) / 100;
const at = (point) => toScreen(point).map(short).join(" ");

export const polyline = (points, closed = false) =>
  points.length ? `M${points.map(at).join("L")}${closed ? "Z" : ""}` : "";

export const segments = (starts, ends) =>
  starts.map((start, i) => `M${at(start)}L${at(ends[i])}`).join("");

export const circle = (r) => `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
export const square = (r) => `m${-r} ${-r}h${2 * r}v${2 * r}h${-2 * r}z`;
const diamond = (r) => `m${-r} 0l${r} ${-r}l${r} ${r}l${-r} ${r}z`;

/** Each way of travel has a shape as well as a colour. */
export const SHAPES = {
  parameter: (size) => diamond(1.35 * size),
  table: square,
  distance: circle,
};

export const marks = (points, shape) => points.map((point) => `M${at(point)}${shape}`).join("");
