// The choices of curve and of what to show. A plain control has the id of its key in the state.

import { byId, html } from "./dom.js";
import { notify } from "./messages.js";
import { state, update, watch } from "./state.js";
import { title } from "./wording.js";

const SWITCHES = ["closed", ...Object.keys(state).filter((key) => key.endsWith("Shown"))];
const SLIDERS = {
  degree: String,
  alpha: (power) => power.toFixed(2),
  perSpan: (n) => `${n} a span`,
};
const LOCAL_FAMILIES = ["catmull-rom", "bessel-overhauser"];

function bindSwitch(key) {
  byId(key).addEventListener("change", ({ target }) => update({ [key]: target.checked }));
  watch([key], () => (byId(key).checked = state[key]));
}

function bindSlider(key, worded) {
  const slider = byId(key);
  slider.addEventListener("input", () => update({ [key]: slider.valueAsNumber }));
  watch([key], () => {
    slider.value = state[key];
    slider.nextElementSibling.textContent = worded(state[key]);
  });
}

function bindCount() {
  const field = byId("count");
  field.value = state.count;
  field.addEventListener(
    "input",
    () => field.validity.valid && update({ count: field.valueAsNumber }),
  );
  field.addEventListener("change", () => {
    if (field.validity.valid) return;
    notify([`the number of dots is a whole number from ${field.min} to ${field.max}`], {
      bad: true,
    });
    field.value = state.count;
  });
}

function bindCurve(methods) {
  const [family, method] = [byId("family"), byId("method")];
  method.append(...methods.map((name) => new Option(title(name), name)));
  const choose = () => update({ curve: family.value === "bspline" ? method.value : family.value });
  family.addEventListener("change", choose);
  method.addEventListener("change", choose);
  watch(["curve", "overlays"], () => {
    const shown = [state.curve, ...state.overlays];
    method.disabled = !methods.includes(state.curve);
    family.value = method.disabled ? state.curve : "bspline";
    if (!method.disabled) method.value = state.curve;
    byId("degree").disabled = shown.every((name) => LOCAL_FAMILIES.includes(name));
    byId("alpha").disabled = !shown.includes("exponential") && !shown.includes("catmull-rom");
  });
}

function overlayChip(name) {
  const box = html("input", { type: "checkbox" });
  box.addEventListener("change", () => {
    const others = state.overlays.filter((other) => other !== name);
    update({ overlays: box.checked ? [...others, name] : others });
  });
  watch(["curve", "overlays"], () => {
    box.disabled = name === state.curve;
    box.checked = box.disabled || state.overlays.includes(name);
  });
  return html("label", { class: `chip ${name}` }, box, title(name));
}

function switchTheme() {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
}

export function startControls({ methods, most }) {
  byId("degree").max = most.degree;
  byId("perSpan").max = most.perSpan;
  byId("count").max = most.dots;
  SWITCHES.forEach(bindSwitch);
  for (const [key, worded] of Object.entries(SLIDERS)) bindSlider(key, worded);
  bindCount();
  bindCurve(methods);
  byId("overlays").append(...[...methods, ...LOCAL_FAMILIES].map(overlayChip));
  byId("perSpan").addEventListener("input", () => update({ tableShown: true }));
  byId("theme").addEventListener("click", switchTheme);
}
