// Asking the solver.

import { saved } from "./state.js";
import { t } from "./words.js";

/** The answer, or `{ error }`. Aborting `signal` stops the work on the server too. */
export async function ask(job, data, signal) {
  const headers = { "Content-Type": "application/json" };
  if (saved.language) headers["Accept-Language"] = saved.language;
  try {
    const body = JSON.stringify(data);
    return await (await fetch(`job/${job}`, { method: "POST", headers, body, signal })).json();
  } catch {
    const text = signal?.aborted
      ? t("Cancelled.")
      : t("The solver does not answer. Start it again with “coldbridge serve”; your work is kept.");
    return { error: { text, again: true } };
  }
}

export function bytesOf(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
