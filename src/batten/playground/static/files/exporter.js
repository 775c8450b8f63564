// The dialog that hands over the result: a file, and the code that makes the same file.

import { ask } from "../common/api.js";
import { byId, html, showText } from "../common/dom.js";
import { patiently } from "../common/messages.js";
import { sketch, state, watch } from "../common/state.js";
import { sentence } from "../common/wording.js";

let latest = null; // The request for the format that is chosen now.
let result = null;

async function prepare() {
  const format = byId("formats").querySelector(":checked").value;
  const question = { ...sketch(), format, plane: state.plane };
  byId("of-offset").parentElement.hidden = !state.offsetShown || format === "motion";
  if (!byId("of-offset").checked) question.offset = null;
  const request = (latest = patiently(ask("export", question)));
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
  const words = reply.command?.split(" ") ?? []; // Each is kept whole, hyphens and all.
  byId("command").replaceChildren(
    ...words.flatMap((word) => [" ", html("span", {}, word)]).slice(1),
  );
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

/** The motion is offered for as long as there is one, and is the first choice when it is new. */
function offerMotion() {
  const choice = byId("formats").querySelector("[value=motion]");
  choice.parentElement.hidden = !state.motionShown;
  if (state.motionShown) choice.checked = true;
  else if (choice.checked) byId("formats").querySelector("input").checked = true;
}

export function startExporter() {
  byId("export").addEventListener("click", () => {
    byId("exporter").showModal();
    byId("formats").querySelector(":checked").focus();
    prepare();
  });
  byId("formats").addEventListener("change", prepare);
  byId("of-offset").addEventListener("change", prepare);
  byId("download").addEventListener("click", () => download(result.file));
  byId("download-points").addEventListener("click", () => download(result.pointsFile));
  for (const button of document.querySelectorAll("[data-copies]")) {
    button.addEventListener("click", () => copy(button));
  }
  watch(["motionShown"], offerMotion);
  watch(["points"], () => (byId("export").disabled = state.points.length < 2));
}
