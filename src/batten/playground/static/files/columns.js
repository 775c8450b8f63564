// The dialog that asks which of a table's columns are the coordinates.

import { byId, showText } from "../common/dom.js";
import { sentence } from "../common/wording.js";

const dialog = byId("picker");
const axes = [...dialog.querySelectorAll("select")];

/** The columns' numbers, as "3,1", or null if the user declines. `reason` is why they are asked. */
export function askForColumns(names, { reason, chosen = "1,2" }) {
  showText(byId("picker-message"), reason && sentence(reason));
  axes.forEach((select, axis) => {
    const options = names.map((name, i) => new Option(`${i + 1}. ${name || "No name"}`, i + 1));
    select.replaceChildren(...(select.required ? [] : [new Option("None", "")]), ...options);
    select.value = chosen.split(",")[axis] ?? "";
  });
  dialog.returnValue = "";
  dialog.showModal();
  const numbers = () => axes.map(({ value }) => value).filter(Boolean);
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue ? numbers().join() : null);
  });
}
