// Changes to the points, whichever device asks for them.

import { ask } from "./api.js";
import { remember } from "./history.js";
import { complain, patiently } from "./messages.js";
import { sketch, state, update } from "./state.js";
import { movedTo, reveal, toPlane } from "./view.js";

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

export function remove(index) {
  remember();
  const points = state.points.toSpliced(index, 1);
  update({ points, selected: points.length ? Math.max(index - 1, 0) : null });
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
  update({ points: state.points.toSpliced(index, 0, point), selected: index });
  reveal(point);
}
