// Changes to the points, whichever device asks for them.

import { ask } from "../common/api.js";
import { remember } from "../common/history.js";
import { complain, patiently } from "../common/messages.js";
import { isMethod, shownCorners, sketch, state, update } from "../common/state.js";
import { movedTo, reveal, toPlane } from "../common/view.js";

export function replaceSelected(point) {
  update({ points: state.points.with(state.selected, point) });
}

/** One move of a drag. All its moves are a single step to undo. */
export function dragSelected(spot) {
  if (state.selected === null) return;
  if (!state.dragging) remember();
  update({ dragging: true });
  replaceSelected(movedTo(state.points[state.selected], spot));
}

export const endDrag = () => update({ dragging: false });

/** The ends of an open curve have no turn to make. */
export const mayBeCorner = (index) =>
  isMethod(state.curve) && (state.closed || (index > 0 && index < state.points.length - 1));

/** The first mark keeps the corners that Auto had found, and from then on it finds none. */
export function switchCorner() {
  const [corners, index] = [shownCorners(), state.selected];
  if (index === null || !mayBeCorner(index)) return;
  remember();
  const others = corners.filter((corner) => corner !== index);
  update({ corners: corners.includes(index) ? others : [...others, index] });
}

export function remove(index) {
  remember();
  const points = state.points.toSpliced(index, 1);
  const corners =
    state.corners?.filter((at) => at !== index).map((at) => at - (at > index)) ?? null;
  update({ points, corners, selected: points.length ? Math.max(index - 1, 0) : null });
}

/** A new last point. In 3D it lies as deep as the one before it. */
export function append(spot) {
  insert(state.points.length, movedTo(state.points.at(-1) ?? [0, 0], spot));
}

export const insertNear = (spot) => insertOnCurve({ at: toPlane(spot), plane: state.plane });
export const insertAfter = (index) => insertOnCurve({ after: index });

async function insertOnCurve(where) {
  const { points } = state;
  try {
    const { index, point } = await patiently(ask("insert", { ...sketch(), ...where }));
    if (points === state.points && !state.dragging) insert(index, point);
  } catch (error) {
    complain(error);
  }
}

function insert(index, point) {
  remember();
  const corners = state.corners?.map((at) => at + (at >= index)) ?? null;
  update({ points: state.points.toSpliced(index, 0, point), corners, selected: index });
  reveal(point);
}
