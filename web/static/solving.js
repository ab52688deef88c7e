// Keeping the drawing and the results in step with the work. Only the latest edit is solved.

import { stillToDo } from "./editing.js";
import { Field } from "./field.js";
import { ask } from "./jobs.js";
import { live, redraw, saved } from "./state.js";

const PATIENCE = 400; // ms; a solve slower than this shows its drawing first, and may be dropped

let running = null;
let wanted = false;

export async function refresh() {
  wanted = live.busy = true;
  redraw();
  if (running) {
    if (live.slow) running.abort();
    return;
  }
  while (wanted) {
    wanted = false;
    running = new AbortController();
    await update(saved.work, running.signal);
  }
  running = null;
  live.busy = false;
  redraw();
}

export function cancel() {
  running?.abort();
}

async function update(work, signal) {
  if (work.model?.blocks.length === 0) {
    Object.assign(live, { scene: null, solved: null, error: null });
    return;
  }
  const solving = stillToDo(work).length ? {} : ask("solve", { work }, signal);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE, null));
  const drawn = await ask("scene", { work }, signal);
  const scene = drawn.error ? live.scene : { ...drawn, work };
  let answer = await Promise.race([solving, late]);
  if (!answer) {
    if (wanted) running.abort();
    else Object.assign(live, { scene, solved: null, error: null, slow: true });
    redraw();
    answer = await solving;
    live.slow = false;
  }
  if (wanted && signal.aborted) return;
  const solved = answer.figures ? { ...answer, field: new Field(answer.field) } : null;
  Object.assign(live, { scene, solved, error: drawn.error ?? answer.error ?? null });
  redraw();
}
