// Plots and comparisons, which open over the drawing. Closing one cancels its work.

import { button, el, show, table } from "./dom.js";
import { openWall } from "./files.js";
import { ask } from "./jobs.js";
import { nameOf } from "./names.js";
import { isoNote, verdictWord } from "./results_panel.js";
import { edit, model, saved } from "./state.js";
import { figure, fixed, t } from "./words.js";

const dialog = document.getElementById("dialog");

/** Runs a job behind a waiting dialog. Returns its answer, unless it failed or was cancelled. */
export async function waitFor(title, job, data) {
  const control = new AbortController();
  fill(title, t("Cancel"), el("p", {}, t("Working…")));
  dialog.onclose = () => dialog.open || control.abort();
  dialog.showModal();
  const answer = await ask(job, data, control.signal);
  if (control.signal.aborted) return null;
  if (!answer.error) return answer;
  fill(title, t("Close"), el("p", { className: "notice error aside" }, answer.error.text));
  return null;
}

export function closeDialog() {
  dialog.close();
}

function fill(title, closing, ...content) {
  show(
    dialog,
    el(
      "div",
      { className: "row" },
      el("h2", { id: "dialog-title", className: "spacer" }, title),
      button("close", closing, closeDialog),
    ),
    el("div", { className: "body" }, content),
  );
}

async function present(title, job, data, beside = () => null) {
  const answer = await waitFor(title, job, { work: saved.work, ...data });
  if (!answer) return;
  const notices = answer.warnings.map(({ text }) => el("p", { className: "notice" }, text));
  fill(
    title,
    t("Close"),
    answer.pictures.map((png) => el("img", { src: `data:image/png;base64,${png}`, alt: title })),
    el("div", { className: "aside" }, beside(answer), notices),
  );
}

export function plotSurface() {
  present(t("Surface plot"), "surface", {
    names: Object.fromEntries(Object.keys(model().boundaries).map((name) => [name, nameOf(name)])),
  });
}

export function plotContour() {
  present(
    t("Contour"),
    "contour",
    { path: saved.contour },
    ({ contour }) => [
      table(null, [
        [t("Length in the body, m"), figure(contour.length, 4)],
        [t("Lowest, °C"), fixed(contour.t_min, 2)],
        [t("Highest, °C"), fixed(contour.t_max, 2)],
        [t("Mean, °C"), fixed(contour.t_mean, 2)],
        [t("Heat flow across, {unit}", { unit: flowUnit() }), figure(contour.heat_flow, 4)],
      ]),
      isoNote(),
    ],
  );
}

function flowUnit() {
  return model().symmetry === "axisymmetric" ? t("W") : t("W/m");
}

function opener(id, text, action) {
  return button(id, text, () => {
    closeDialog();
    action();
  });
}

export function compareSteps() {
  const row = (one, index) => [
    opener(
      `step-${index}`,
      one.student ? t("255 nodes") : t("{mm} mm", { mm: figure(1000 * one.step, 3) }),
      () => {
        saved.layers.mesh = true;
        edit((work) => work.mesh = one.student ? "student" : one.step);
      },
    ),
    String(one.nodes),
    fixed(one.t_min, 3),
    figure(one.error, 2),
    figure(one.heat_flow, 5),
  ];
  present(t("Compare meshes"), "steps", {}, ({ rows, converged }) => [
    table([t("Mesh"), t("Nodes"), t("t min, °C"), t("error, K"), `Q, ${flowUnit()}`], [
      ...rows.map(row),
      [
        t("Converged"),
        String(converged.nodes),
        fixed(converged.t_min, 3),
        "",
        figure(converged.heat_flow, 5),
      ],
    ]),
    el("p", { className: "faint" }, t("Pick a mesh to see it on the drawing.")),
  ]);
}

export function compareVariants() {
  const { corner, own } = saved.work, iso = corner?.rules === "iso";
  const mine = Boolean(saved.table) && (own || !corner);
  const walls = mine ? saved.table.walls : null;
  present(t("Compare variants"), "variants", { walls }, ({ rows }) => [
    table(
      [
        t("Variant"),
        t("t min, °C"),
        iso ? t("Mould limit, °C") : t("Dew point, °C"),
        t("ψ int."),
        "",
      ],
      rows.map((one, index) => [
        opener(`open-variant-${index}`, one.corner.variant, () => openWall(one.corner, mine)),
        fixed(one.t_min, 2),
        fixed(iso ? one.mould_limit : one.dew_point, 2),
        fixed(one.psi_internal, 3),
        verdictWord(one.passes),
      ]),
    ),
    el(
      "p",
      { className: "faint" },
      t("Layers and temperatures are the table's, without your changes."),
    ),
  ]);
}
