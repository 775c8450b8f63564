// How names and numbers are written.

const TITLES = {
  "catmull-rom": "Catmull-Rom",
  "bessel-overhauser": "Bessel-Overhauser",
  "control-polygon": "Control polygon",
  smooth: "Smoothed",
};

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

export const title = (name) => TITLES[name] ?? capitalised(name);

/** One of the library's messages. If it starts with a file's name, that keeps its case. */
export const sentence = (text) =>
  (/^[a-z]+ /.test(text) ? capitalised(text) : text) + (/[.?!]$/.test(text) ? "" : ".");

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function figure(value, digits = 3) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-3 || size >= 10 ** (digits + 2)) return value.toExponential(1).replace("e+", "e");
  return size >= 10 ** (digits - 1) ? value.toFixed(0) : value.toPrecision(digits);
}

export const percent = (share) => `${figure(100 * share)}%`;
