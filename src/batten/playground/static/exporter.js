// The dialog that hands over the result: a file, and the code that makes the same file.

import { ask } from "./api.js";
import { byId, html, showText } from "./dom.js";
import { patiently } from "./messages.js";
import { sketch, state, watch } from "./state.js";
import { sentence } from "./wording.js";

let latest = null; // The request for the format that is chosen now.
let result = null;

async function prepare() {
  const format = byId("formats").querySelector(":checked").value;
  const request = (latest = patiently(ask("export", { ...sketch(), format })));
  byId("exported").disabled = true;
  byId("download").textContent = "Preparing…";
  const reply = await request.catch((error) => ({ notes: [error.message] }));
  if (request === latest) show(reply);
}

function show(reply) {
  result = reply;
  showText(byId("export-message"), reply.notes.map(sentence).join(" "));
  byId("export-message").classList.toggle("bad", !reply.file);
  byId("exported").disabled = !reply.file;
  byId("download").textContent = `Download ${reply.file?.name ?? ""}`;
  byId("command").textContent = reply.command ?? "";
  byId("python").textContent = reply.python ?? "";
  byId("python").scrollTop = byId("python").scrollHeight; // The calls come after the points.
}

function download({ name, text }) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function copy(button) {
  const code = byId(button.dataset.copies);
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(code);
    button.textContent = "Press Ctrl+C";
  }
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

export function startExporter() {
  byId("export").addEventListener("click", () => {
    byId("exporter").showModal();
    prepare();
  });
  byId("formats").addEventListener("change", prepare);
  byId("download").addEventListener("click", () => download(result.file));
  byId("download-points").addEventListener("click", () => download(result.pointsFile));
  for (const button of document.querySelectorAll("[data-copies]")) {
    button.addEventListener("click", () => copy(button));
  }
  watch(["points"], () => (byId("export").disabled = state.points.length < 2));
}
