// What the page tells the user, above the drawing.

import { get } from "./api.js";
import { byId, showText } from "./dom.js";
import { sentence } from "./wording.js";

const PATIENCE = 600; // Milliseconds before a wait is explained.
const WARMING = "Preparing batten's kernels. A first run compiles them, which can take a minute.";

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

/** The promise's result, with a word on why, if it is slow to come. */
export async function patiently(promise) {
  waits++;
  const timer = setInterval(explainWait, PATIENCE);
  try {
    return await promise;
  } finally {
    clearInterval(timer);
    if (!--waits) showText(byId("waiting"), null);
  }
}

async function explainWait() {
  const { warming } = await get("status").catch(() => ({}));
  if (waits) showText(byId("waiting"), warming ? WARMING : "Working…");
}

export function startMessages() {
  byId("dismiss").addEventListener("click", () => notify([]));
}
