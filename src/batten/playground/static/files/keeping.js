// Keeping the work across a reload, or a visit to another page. Each tab has its own.

import { notify } from "../common/messages.js";
import { CHOICES, DRAWING, pick, state, update, watch } from "../common/state.js";
import { fit } from "../common/view.js";

const KEY = "batten playground 1"; // The number changes whenever what is kept does.
const KEPT = ["source", "plane", "theme", ...DRAWING, ...CHOICES];

/** A short stand-in for the file that the server was started with. */
function digest(opened) {
  let sum = 0;
  for (const letter of JSON.stringify(opened)) sum = (31 * sum + letter.codePointAt(0)) | 0;
  return sum;
}

function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}

function store(kept) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(kept));
    return true;
  } catch {
    return false;
  }
}

/** If the browser has no room for the whole file, the line in hand is kept. */
function keep(origin) {
  const work = pick(state, KEPT);
  const { file, index } = state.source;
  const source = { file: { name: file.name, lines: [file.lines[index]] }, index: 0 };
  return store({ origin, work }) || store({ origin, work: { ...work, source } });
}

/** Call this once the first points are loaded. Work on another file than that is passed over. */
export function startKeeping({ opened }) {
  const [origin, kept] = [digest(opened), stored()];
  const text = (work) => JSON.stringify({ ...work, theme: null });
  if (kept?.origin === origin) {
    const isFresh = text(kept.work) === text(pick(state, KEPT));
    update(pick(kept.work, KEPT));
    fit();
    if (!isFresh) notify(["your work is as you left it. “Start afresh” sets it aside"]);
  }
  let isSafe = true;
  watch([...KEPT, "dragging"], () => state.dragging || (isSafe = keep(origin)));
  addEventListener("beforeunload", (event) => isSafe || event.preventDefault());
}
