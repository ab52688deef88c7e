// Starting a piece of work, from the library or from a file, and downloading what comes of it.

import { closeDialog, waitFor } from "./dialogs.js";
import { el } from "./dom.js";
import { bytesOf } from "./jobs.js";
import { live, redraw, replace, saved } from "./state.js";
import { view } from "./viewport.js";
import { parsed, t } from "./words.js";

function start(work, tool = "select") {
  Object.assign(saved, { tool, draft: [] });
  replace({ ...structuredClone(work), id: Math.random() });
}

/** `own`: it is from the user's table, whose names may be those of the course's variants. */
export function openWall(corner, own = false) {
  start({ corner, own, notes: own ? saved.table.notes : [] });
}

export function openJunction(kind) {
  start({ model: live.library.junctions.find((one) => one.kind === kind).model, junction: kind });
}

export function openBlank() {
  start({ model: { format: 1, units: "mm", blocks: [] } }, "rectangle");
  requestAnimationFrame(() => view.fitted = false);
}

export async function openFiles(list) {
  const files = [...list], most = live.library.most_upload_bytes;
  if (!files.length) return;
  if (files.reduce((sum, file) => sum + file.size, 0) > most) {
    const text = t("The workbench takes files of up to {limit} MB.", { limit: most / 1e6 });
    live.refusal = { text };
    return redraw();
  }
  const contents = await Promise.all(files.map(async (file) => [file.name, await encoded(file)]));
  const data = { files: Object.fromEntries(contents), gap: saved.gap ? parsed(saved.gap) : null };
  const answer = await waitFor(t("Open a file"), "open", data);
  if (!answer) return;
  closeDialog();
  if (answer.walls) {
    saved.table = { walls: answer.walls, notes: answer.warnings };
    openWall(answer.walls[0], true);
  } else start({ ...answer.work, notes: answer.warnings });
}

function encoded(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve(reader.result?.split(",")[1] ?? "");
    reader.readAsDataURL(file);
  });
}

export async function download(kind) {
  const answer = await waitFor(t("Download"), "download", { work: saved.work, kind });
  if (!answer) return;
  closeDialog();
  const href = URL.createObjectURL(new Blob([bytesOf(answer.content)]));
  el("a", { href, download: answer.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
