// Drawing the points and the scene.

import { byId, svg } from "../common/dom.js";
import { WAYS, shownCorners, state, watch } from "../common/state.js";
import { apart, toScreen } from "../common/view.js";
import { SHAPES, circle, marks, polyline, segments, square } from "./paths.js";

const HANDLE = 5.5; // Its radius in pixels, where there is room.

const trace = (id, d) => byId(id).setAttribute("d", d || "");

function drawCurves() {
  const [chosen, ...overlays] = state.scene?.curves.filter((curve) => !curve.failure) ?? [];
  const outline = chosen && polyline(chosen.outline, chosen.closed);
  trace("curve", outline);
  trace("curve-reach", outline);
  byId("overlay-curves").replaceChildren(
    ...overlays.map(({ name, outline, closed }) =>
      svg("path", { class: name, d: polyline(outline, closed) }),
    ),
  );
  byId("loops").replaceChildren(
    ...(chosen ? [chosen, ...overlays] : []).map(({ name, loops }) =>
      svg("path", { class: name === chosen.name ? "chosen" : name, d: marks(loops, circle(13)) }),
    ),
  );
}

/** With no curve, the polygon of the points themselves shows their order. */
function drawPolygon() {
  const { scene, points, closed, polygonShown } = state;
  const control = scene && polygonShown ? scene.control : [];
  trace("polygon", polyline(scene ? control : points, closed));
  trace("control-points", marks(control, square(2.5)));
}

function drawComb() {
  const comb = state.combShown && state.scene?.comb;
  trace("comb", comb && segments(comb.roots, comb.tips));
  trace("comb-edge", comb && polyline(comb.tips, state.scene.curves[0].closed));
}

function drawDots() {
  const shown = WAYS.filter((way) => state.scene && state[`${way}Shown`]);
  byId("dots").replaceChildren(
    ...shown.map((way) =>
      svg("path", { class: way, d: marks(state.scene.dots[way].points, SHAPES[way](3.4)) }),
    ),
  );
}

/** Whether handles would touch: most neighbours are nearer on the screen than one is wide. */
function areCrowded(points) {
  const spots = points.map(toScreen);
  const near = spots.slice(1).filter((spot, i) => apart(spot, spots[i]) < 2.5 * HANDLE);
  return near.length > spots.length / 2;
}

function drawHandles() {
  const { points, selected } = state;
  const crowded = areCrowded(points);
  const corners = shownCorners().filter((index) => index < points.length);
  const isCorner = corners.includes(selected);
  byId("handles").classList.toggle("crowded", crowded);
  byId("handles").replaceChildren(
    svg("path", { d: marks(points, circle(crowded ? 1.6 : HANDLE)) }),
    svg("path", {
      class: "corners",
      d: marks(
        corners.map((index) => points[index]),
        square(crowded ? 3 : HANDLE),
      ),
    }),
    svg("path", { class: "first", d: marks(points.slice(0, 1), circle(2)) }),
    svg("path", {
      class: "selected",
      d: marks(
        selected === null ? [] : [points[selected]],
        (isCorner ? square : circle)(HANDLE + 1),
      ),
    }),
  );
}

export function startDrawing() {
  const always = ["view", "plane", "scene"];
  watch(always, drawCurves);
  watch([...always, "points", "closed", "polygonShown"], drawPolygon);
  watch([...always, "combShown"], drawComb);
  watch([...always, ...WAYS.map((way) => `${way}Shown`)], drawDots);
  watch([...always, "points", "corners", "curve", "selected"], drawHandles);
}
