// Everything that the page knows. Values are replaced, never changed in place.

export const state = {
  source: null, // The file or example, and which of its lines: {file, index}.
  points: [],
  selected: null,
  dragging: false,
  curve: "centripetal",
  overlays: ["uniform", "chord"],
  degree: 3,
  alpha: 0.8,
  closed: false,
  count: 40,
  perSpan: 4,
  polygonShown: false,
  combShown: false,
  stripShown: true,
  parameterShown: false,
  tableShown: false,
  distanceShown: true,
  racing: false,
  plane: [0, 1],
  view: { x: 0, y: 0, pixel: 0.02, width: 1, height: 1 }, // Its centre, and the size of a pixel.
  scene: null, // The server's last reply.
};

export const WAYS = ["parameter", "table", "distance"];

const watchers = [];
const due = new Set();

/** Call a function now, and once after each batch of changes to any of these keys. */
export function watch(keys, react) {
  watchers.push({ keys, react });
  react();
}

export function update(changes) {
  const changed = Object.keys(changes).filter((key) => state[key] !== changes[key]);
  Object.assign(state, changes);
  for (const { keys, react } of watchers) {
    if (due.has(react) || !changed.some((key) => keys.includes(key))) continue;
    due.add(react);
    queueMicrotask(() => {
      due.delete(react);
      react();
    });
  }
}

/** Each curve to show, the chosen one first. Until the server answers, it has only its name. */
export function shownCurves() {
  const names = [...new Set([state.curve, ...state.overlays])];
  return names.map((name) => state.scene?.curves.find((curve) => curve.name === name) ?? { name });
}

/** What every question to the server starts with. */
export function sketch() {
  const { points, curve, degree, alpha, closed, count } = state;
  return { points, curve, degree, alpha, closed, count };
}
