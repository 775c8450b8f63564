// Talking to the server. A refusal is thrown as an Error whose message is for the user.

export const get = (route) => call(route, {});
export const ask = (route, question) => post(route, JSON.stringify(question));
export const post = (route, body) => call(route, { method: "POST", body });

async function call(route, options) {
  const response = await fetch(`api/${route}`, options).catch(() => {
    throw new Error("the server does not answer; is batten play still running?");
  });
  if (response.headers.get("Content-Type") !== "application/json") {
    throw new Error(`the server failed with status ${response.status}; see its terminal`);
  }
  const reply = JSON.parse(await response.text(), unpacked);
  if (!response.ok) throw new Error(reply.error, { cause: reply });
  return reply;
}

/** An array that came as bytes: numbers, or rows of them. */
function unpacked(_key, value) {
  if (value?.float64 === undefined) return value;
  const text = atob(value.float64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const numbers = new Float64Array(bytes.buffer);
  const [length, width] = value.shape;
  if (!width) return Array.from(numbers);
  return Array.from({ length }, (_, row) => numbers.subarray(row * width, (row + 1) * width));
}
