// The choices of curve and of what to show.

import { byId, html } from "../common/dom.js";
import { bindNumber, bindSlider, bindSwitch } from "../common/fields.js";
import { remember } from "../common/history.js";
import { CHOICES, FAMILIES, FRESH, isMethod, state, update, watch } from "../common/state.js";
import { title } from "../common/wording.js";

const SWITCHES = ["closed", ...CHOICES.filter((key) => key.endsWith("Shown"))];
const SLIDERS = {
  degree: String,
  alpha: (power) => power.toFixed(2),
  perSpan: (n) => `${n} a span`,
};

const hasDegree = (name) => (isMethod(name) && name !== "auto") || name === "control-polygon";
const hasExponent = (name) => name === "exponential" || name === "catmull-rom";

function bindCurve(methods) {
  const [family, method, smooth] = ["family", "method", "smooth"].map(byId);
  family.append(...FAMILIES.map((name) => new Option(title(name), name)));
  method.append(...methods.map((name) => new Option(title(name), name)));
  method.value = FRESH.curve;
  const choose = () => {
    const through = family.value === "bspline" ? method.value : family.value;
    update({ curve: smooth.checked ? "smooth" : through });
  };
  for (const control of [family, method, smooth]) control.addEventListener("change", choose);
  byId("use-auto").addEventListener("click", () => {
    update({ curve: "auto" });
    method.focus();
  });
  watch(["curve", "overlays"], () => {
    const { curve, overlays } = state;
    smooth.checked = family.disabled = curve === "smooth";
    method.disabled = !isMethod(curve);
    if (!family.disabled) family.value = isMethod(curve) ? "bspline" : curve;
    if (!method.disabled) method.value = curve;
    byId("advice").hidden = method.disabled || curve === "auto";
    byId("noise").parentElement.hidden = !smooth.checked;
    byId("degree").parentElement.hidden = ![curve, ...overlays].some(hasDegree);
    byId("alpha").parentElement.hidden = ![curve, ...overlays].some(hasExponent);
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

function bindTheme() {
  const system = () => (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  byId("theme").addEventListener("click", () =>
    update({ theme: (state.theme ?? system()) === "dark" ? "light" : "dark" }),
  );
  watch(["theme"], () => (document.documentElement.dataset.theme = state.theme ?? ""));
}

export function startControls({ methods, most }) {
  byId("degree").max = most.degree;
  byId("perSpan").max = most.perSpan;
  byId("count").max = most.dots;
  byId("closed").addEventListener("change", remember);
  SWITCHES.forEach(bindSwitch);
  for (const [key, worded] of Object.entries(SLIDERS)) bindSlider(key, worded);
  bindNumber("count", { complaint: `the number of dots is a whole number from 3 to ${most.dots}` });
  bindNumber("noise");
  bindCurve(["auto", ...methods]);
  const throughPoints = FAMILIES.filter((name) => name !== "control-polygon");
  byId("overlays").append(...["auto", ...methods, ...throughPoints].map(overlayChip));
  byId("perSpan").addEventListener("input", () => update({ tableShown: true }));
  bindTheme();
}
