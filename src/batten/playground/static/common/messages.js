// What the page tells the user, above the drawing.

import { byId, showText } from "./dom.js";
import { sentence } from "./wording.js";

const PATIENCE = 600; // Milliseconds before a wait is shown.

/** Why there is no curve. It stays for as long as that is so. */
export const showFailure = (text) => showText(byId("failure"), text && sentence(text));

/** Something that happened once. It stays until it is dismissed or replaced. */
export function notify(texts, { bad = false } = {}) {
  byId("notice").hidden = !texts.length;
  byId("notice").classList.toggle("bad", bad);
  byId("notice-text").textContent = texts.map(sentence).join(" ");
}

export const complain = (error) => notify([error.message], { bad: true });

let waits = 0;

/** The promise's result, with a sign of work if it is slow to come. */
export async function patiently(promise) {
  waits++;
  const timer = setTimeout(() => showText(byId("waiting"), "Working…"), PATIENCE);
  try {
    return await promise;
  } finally {
    clearTimeout(timer);
    if (!--waits) showText(byId("waiting"), null);
  }
}

export function startMessages() {
  byId("dismiss").addEventListener("click", () => notify([]));
}
