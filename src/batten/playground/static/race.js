// The race: a marker for each way of travel, shown frame by frame as the server placed it.

import { byId, svg } from "./dom.js";
import { laneOf, ticks } from "./lanes.js";
import { SHAPES, marks } from "./paths.js";
import { state, update, watch } from "./state.js";

const FRAMES_A_SECOND = 60;
const SIZES = { table: 8.5, parameter: 8, distance: 6 }; // From the bottom, so that none is hidden.

let animation = null;

function clear() {
  byId("racers").replaceChildren();
  for (const marker of byId("ways").querySelectorAll(".marker")) marker.remove();
}

function showFrame(race, frame) {
  for (const [way, size] of Object.entries(SIZES)) {
    const { points, along } = race[way];
    const now = frame % points.length;
    byId("racers").append(svg("path", { class: way, d: marks([points[now]], SHAPES[way](size)) }));
    laneOf(way).append(ticks([along[now]], "marker", 0));
  }
}

function run(time, start) {
  const race = state.scene?.race;
  if (race) start ??= time;
  clear();
  if (race) showFrame(race, Math.round(((time - start) / 1000) * FRAMES_A_SECOND));
  animation = requestAnimationFrame((next) => run(next, start));
}

export function startRace() {
  byId("play").addEventListener("click", () => update({ racing: !state.racing }));
  watch(["racing"], () => {
    byId("play").lastElementChild.textContent = state.racing ? "Stop" : "Play";
    document.body.classList.toggle("racing", state.racing);
    cancelAnimationFrame(animation);
    clear();
    if (state.racing) animation = requestAnimationFrame(run);
  });
}
