// Where points come from: the file named at the start, an example, a dropped file, or nothing.

import { post } from "./api.js";
import { byId } from "./dom.js";
import { remember } from "./history.js";
import { complain, notify, patiently } from "./messages.js";
import { state, update, watch } from "./state.js";
import { fit } from "./view.js";
import { counted } from "./wording.js";

const FIRST_EXAMPLE = "haron-2";
const BLANK = { name: "Sketch", lines: [{ points: [], closed: false, plane: [0, 1] }] };

function load(file, index = file.lines.findIndex((line) => !line.failure)) {
  const { points, closed, plane, remark, failure } = file.lines[index];
  if (failure) {
    showSource();
    return notify([failure], { bad: true });
  }
  if (state.source) remember();
  const source = { file, index };
  update({ source, points: [...points], closed, plane, selected: null, scene: null });
  notify([...(file.notes ?? []), ...(remark ? [remark] : [])]);
  fit();
}

async function upload(file, mostBytes) {
  try {
    if (file.size > mostBytes) {
      throw new Error(`${file.name} is over ${mostBytes / 1e6} MB; open it with batten play FILE`);
    }
    const content = await file.arrayBuffer();
    load(await patiently(post(`read?name=${encodeURIComponent(file.name)}`, content)));
  } catch (error) {
    complain(error);
  }
}

function lineOption({ name, points }, index) {
  const size = points ? counted(points.length, "point") : "cannot be shown";
  return new Option(`${index + 1}. ${name || "Curve"} (${size})`, index);
}

function showSource() {
  const { file, index } = state.source;
  byId("source-name").textContent = file.name;
  byId("line").hidden = file.lines.length < 2;
  byId("line").replaceChildren(...file.lines.map(lineOption));
  byId("line").value = index;
}

function showSize() {
  const inSpace = state.points[0]?.length === 3;
  byId("source-size").textContent =
    counted(state.points.length, "point") + (inSpace ? " in 3D" : "");
  byId("plane").hidden = !inSpace;
  if (!inSpace && state.plane.includes(2)) update({ plane: [0, 1] });
  byId("plane").value = state.plane.join();
}

function acceptDrops(receive) {
  const veil = byId("drop");
  for (const type of ["dragenter", "dragover"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      veil.hidden = false;
    });
  }
  veil.addEventListener("dragleave", () => (veil.hidden = true));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    veil.hidden = true;
    byId("exporter").close();
    receive(event.dataTransfer.files);
  });
}

export function startSources({ opened, examples, most }) {
  const receive = ([file]) => file && upload(file, most.bytes);
  acceptDrops(receive);
  byId("open").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", ({ target }) => {
    receive(target.files);
    target.value = "";
  });
  byId("example").append(...examples.map(({ name }, index) => new Option(name, index)));
  byId("example").addEventListener("change", ({ target }) => {
    load(examples[target.value]);
    target.value = "";
  });
  byId("line").addEventListener("change", ({ target }) => load(state.source.file, +target.value));
  byId("clear").addEventListener("click", () => load(BLANK));
  load(opened ?? examples.find(({ name }) => name === FIRST_EXAMPLE));
  watch(["source"], showSource);
  watch(["points", "plane"], showSize);
}
