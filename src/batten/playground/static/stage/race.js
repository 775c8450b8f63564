// Play: a marker for each way of travel, or one that follows the motion in its own time. The server
// has placed every frame.

import { byId, showText, svg } from "../common/dom.js";
import { state, update, watch } from "../common/state.js";
import { figure } from "../common/wording.js";
import { laneOf, ticks } from "../panels/lanes.js";
import { SHAPES, circle, marks } from "./paths.js";

const FRAMES_A_SECOND = 60;
const SIZES = { table: 8.5, parameter: 8, distance: 6 }; // From the bottom, so that none is hidden.

let animation = null;

function clear() {
  byId("racers").replaceChildren();
  for (const marker of byId("ways").querySelectorAll(".marker")) marker.remove();
}

function showRace(race, seconds) {
  for (const [way, size] of Object.entries(SIZES)) {
    const { points, along } = race[way];
    const now = Math.round(seconds * FRAMES_A_SECOND) % points.length;
    byId("racers").append(svg("path", { class: way, d: marks([points[now]], SHAPES[way](size)) }));
    laneOf(way).append(ticks([along[now]], "marker", 0));
  }
}

/** A long motion has fewer frames than the screen shows, so the marker goes between them. */
function showMotion({ duration, run: { points, speeds } }, seconds) {
  const time = seconds % duration;
  const place = (time / duration) * (points.length - 1);
  const frame = Math.min(Math.floor(place), points.length - 2);
  const between = (from, to) => from + (place - frame) * (to - from);
  const point = points[frame].map((value, axis) => between(value, points[frame + 1][axis]));
  byId("racers").append(svg("path", { class: "mover", d: marks([point], circle(8)) }));
  return `${time.toFixed(1)} s, speed ${figure(between(speeds[frame], speeds[frame + 1]))}`;
}

function animate(time, start) {
  const { race, motion } = state.scene ?? {};
  if (race) start ??= time;
  const seconds = (time - start) / 1000;
  clear();
  showText(byId("clock"), motion?.run && showMotion(motion, seconds));
  if (race && !state.motionShown) showRace(race, seconds);
  animation = requestAnimationFrame((next) => animate(next, start));
}

export function startRace() {
  byId("play").addEventListener("click", () => update({ racing: !state.racing }));
  watch(["racing", "motionShown"], () => {
    byId("play").lastElementChild.textContent = state.racing ? "Stop" : "Play";
    document.body.classList.toggle("racing", state.racing);
    cancelAnimationFrame(animation);
    clear();
    showText(byId("clock"), null);
    if (state.racing) animation = requestAnimationFrame(animate);
  });
}
