// Everything that the page knows. Values are replaced, never changed in place.

/** How the curve is made, and what is shown with it: as they are at a fresh start. */
export const FRESH = {
  curve: "centripetal",
  overlays: ["uniform", "chord"],
  degree: 3,
  alpha: 0.8,
  noise: null,
  motionShown: false,
  limits: null,
  offsetShown: false,
  offset: null,
  count: 40,
  perSpan: 4,
  polygonShown: false,
  combShown: false,
  stripShown: true,
  parameterShown: false,
  tableShown: false,
  distanceShown: true,
};

export const state = {
  ...FRESH,
  source: null, // The file or example, and which of its lines: {file, index}.
  points: [],
  corners: null, // The marked points' indices. With null, Auto finds its own.
  closed: false,
  selected: null,
  dragging: false,
  racing: false,
  theme: null,
  plane: [0, 1],
  view: { x: 0, y: 0, pixel: 0.02, width: 1, height: 1 }, // Its centre, and the size of a pixel.
  scene: null, // The server's last reply.
};

export const DRAWING = ["points", "corners", "closed"];
export const CHOICES = Object.keys(FRESH);
export const FAMILIES = ["catmull-rom", "bessel-overhauser", "monotone", "control-polygon"];
export const WAYS = ["parameter", "table", "distance"];

export const pick = (from, keys) => Object.fromEntries(keys.map((key) => [key, from[key]]));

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

/** Whether a curve is the B-spline of some method. Only those have corners. */
export const isMethod = (name) => name !== "smooth" && !FAMILIES.includes(name);

/** The indices of the chosen curve's corners, whether they were marked or found. */
export const shownCorners = () =>
  (isMethod(state.curve) && (state.corners ?? state.scene?.corners)) || [];

/** A saved curve's own knots hold for as long as its polygon has the same form. */
function ownKnots() {
  const { points, closed, choices } = state.source.file.lines[state.source.index];
  const isSame = points.length === state.points.length && closed === state.closed;
  return isSame && choices?.degree === state.degree ? choices.knots : null;
}

/** What every question to the server starts with. */
export function sketch() {
  return {
    ...pick(state, [...DRAWING, "curve", "degree", "alpha", "noise", "count"]),
    knots: ownKnots(),
    limits: state.motionShown ? state.limits : null,
    offset: state.offsetShown ? state.offset : null,
  };
}
