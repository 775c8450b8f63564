// Keeping the scene up to date. One request is in flight at a time, and when it returns only the
// newest state is asked about, so those in between are never sent.

import { ask } from "./api.js";
import { byId } from "./dom.js";
import { notify, patiently, showFailure } from "./messages.js";
import { sketch, state, update, watch } from "./state.js";

let asking = false;
let answered = null;

function question() {
  return {
    ...sketch(),
    overlays: state.overlays,
    perSpan: state.perSpan,
    comb: state.combShown,
    race: state.racing,
    dragging: state.dragging,
    pixel: 2 ** Math.floor(Math.log2(state.view.pixel)), // So that a small zoom asks nothing.
  };
}

async function refresh() {
  if (asking) return;
  asking = true;
  while (isStale()) {
    byId("drawing").setAttribute("aria-busy", true);
    await answer();
  }
  byId("drawing").setAttribute("aria-busy", false);
  asking = false;
}

const isStale = () => Object.entries(question()).some(([key, value]) => answered?.[key] !== value);

async function answer() {
  const { source } = state;
  const { scene, failure } = await outcome((answered = question()));
  if (source !== state.source) return;
  showFailure(failure);
  if (scene?.notes.length) notify(scene.notes);
  update({ scene: scene ?? null });
}

async function outcome(asked) {
  if (asked.points.length < 2) return {};
  const fairNodes = state.scene?.curves.find(({ name }) => name === "fair")?.nodes;
  try {
    return { scene: await patiently(ask("scene", { ...asked, fairNodes })) };
  } catch (error) {
    return { failure: error.message };
  }
}

export const startScene = () => watch(Object.keys(state), refresh);
