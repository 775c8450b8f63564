// Where points come from: the file named at the start, an example, a dropped file, or nothing.

import { post } from "../common/api.js";
import { byId } from "../common/dom.js";
import { remember } from "../common/history.js";
import { complain, notify, patiently } from "../common/messages.js";
import { FRESH, pick, state, update, watch } from "../common/state.js";
import { fit } from "../common/view.js";
import { counted } from "../common/wording.js";
import { askForColumns } from "./columns.js";

const FIRST_EXAMPLE = "haron-2";
const BLANK = { name: "Sketch", lines: [{ points: [], closed: false, plane: [0, 1] }] };
const SCALED = ["noise", "limits", "offset"]; // These suit only the points that they were set for.

const tables = new WeakMap(); // For a table that was dropped, how to ask for its columns again.

/** A line may bring choices of curve. They last until another line is loaded. */
function choicesFor(line) {
  const brought = (choices) => Object.keys(choices ?? {}).filter((key) => key in FRESH);
  const last = state.source?.file.lines[state.source.index];
  const lapsed = pick(FRESH, [...SCALED, ...brought(last?.choices)]);
  const corners = line.choices?.corners ?? null;
  return { ...lapsed, ...pick(line.choices, brought(line.choices)), corners };
}

function load(file, { index = file.lines.findIndex((line) => !line.failure), choices } = {}) {
  const line = file.lines[index];
  const { points, closed, plane, remark, failure } = line;
  if (failure) {
    showSource();
    return notify([failure], { bad: true });
  }
  if (state.source) remember();
  update({ ...choices, ...choicesFor(line), points: [...points], closed, plane });
  update({ source: { file, index }, selected: null, scene: null });
  notify([...(file.notes ?? []), ...(remark ? [remark] : [])]);
  fit();
}

async function upload(file, mostBytes) {
  try {
    if (file.size > mostBytes) {
      throw new Error(`${file.name} is over the page's limit of ${mostBytes / 1e6} MB`);
    }
    await read(file.name, await file.arrayBuffer());
  } catch (error) {
    complain(error);
  }
}

async function read(name, content, columns) {
  const choose = async (names, reason) => {
    const numbers = await askForColumns(names, { reason, chosen: columns });
    if (numbers) await read(name, content, numbers);
  };
  try {
    const query = new URLSearchParams(columns ? { name, columns } : { name });
    const file = await patiently(post(`read?${query}`, content));
    if (file.columns.length) tables.set(file, () => choose(file.columns).catch(complain));
    load(file);
  } catch (error) {
    if (!error.cause?.columns) throw error;
    await choose(error.cause.columns, error.message);
  }
}

function lineOption({ name, points }, index) {
  const size = points ? counted(points.length, "point") : "cannot be shown";
  return new Option(`${index + 1}. ${name || "Curve"} (${size})`, index);
}

function showSource() {
  const { file, index } = state.source;
  byId("source-name").textContent = file.name;
  byId("columns").hidden = !tables.has(file);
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
    document.querySelector("dialog[open]")?.close();
    receive(event.dataTransfer.files);
  });
}

/** The list stays on the example that is shown, so that the arrow keys go on from there. */
function offerExamples(examples) {
  const list = byId("example");
  list.append(...examples.map(({ name }, index) => new Option(name, index)));
  list.addEventListener("change", () => load(examples[list.value]));
  watch(["source"], () => {
    list.selectedIndex = 1 + examples.findIndex(({ name }) => name === state.source.file.name);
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
  const first = opened ?? examples.find(({ name }) => name === FIRST_EXAMPLE);
  load(first);
  offerExamples(examples);
  byId("line").addEventListener("change", ({ target }) =>
    load(state.source.file, { index: +target.value }),
  );
  byId("columns").addEventListener("click", () => tables.get(state.source.file)());
  byId("clear").addEventListener("click", () => load(BLANK));
  byId("afresh").addEventListener("click", () => load(first, { choices: FRESH }));
  watch(["source"], showSource);
  watch(["points", "plane"], showSize);
}
