// Tying a control to the state. A plain control has the id of its key.

import { byId } from "./dom.js";
import { notify } from "./messages.js";
import { state, update, watch } from "./state.js";

export function bindSwitch(key) {
  byId(key).addEventListener("change", ({ target }) => update({ [key]: target.checked }));
  watch([key], () => (byId(key).checked = state[key]));
}

export function bindSlider(key, worded) {
  const slider = byId(key);
  slider.addEventListener("input", () => update({ [key]: slider.valueAsNumber }));
  watch([key], () => {
    slider.value = state[key];
    slider.nextElementSibling.textContent = worded(state[key]);
  });
}

/** A number takes effect as it is typed. An empty field, where that is allowed, is null. */
export function bindNumber(id, options = {}) {
  const {
    key = id,
    read = () => state[key],
    change = (value) => update({ [key]: value }),
    complaint = "that must be a positive number, or be left empty",
  } = options;
  const field = byId(id);
  const typed = () => (field.value === "" ? null : field.valueAsNumber);
  const show = () => (field.value = read() ?? "");
  field.addEventListener("input", () => field.validity.valid && change(typed()));
  field.addEventListener("change", () => {
    if (field.validity.valid) return;
    notify([complaint], { bad: true });
    show();
  });
  watch([key], () => typed() === read() || show());
}
