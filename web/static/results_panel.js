// The verdict and the figures behind it.

import { compareSteps, compareVariants, plotSurface } from "./dialogs.js";
import { button, el, show, table } from "./dom.js";
import { editModel, stillToDo } from "./editing.js";
import { nameOf, worded } from "./names.js";
import { cancel, refresh } from "./solving.js";
import { edit, endGesture, live, model, saved } from "./state.js";
import { metres } from "./viewport.js";
import { figure, fixed, t } from "./words.js";

export function showResults() {
  const { solved, error, refusal } = live, figures = solved?.figures;
  const notice = (className) => (one) => el("p", { className }, worded(one));
  const checks = Object.entries(figures?.boundaries ?? {}).filter(([, one]) => one.condensation);
  show(
    document.getElementById("results"),
    verdict(figures, checks),
    slider(),
    el(
      "div",
      { id: "faults", role: "alert" },
      [refusal, error].filter(Boolean).map(notice("notice error")),
      live.unsaved &&
        notice("notice")({ text: t("The browser cannot keep this work. Download the model.") }),
      stillToDo(saved.work).map((text) => el("p", { className: "notice" }, text)),
      live.slow && button("cancel", t("Cancel"), cancel),
      error?.again && button("again", t("Solve again"), refresh),
    ),
    el(
      "div",
      { id: "figures", className: live.busy ? "stale" : "" },
      checks.map(([name, one]) => [
        checks.length > 1 && el("h2", {}, nameOf(name)),
        surfaceTable(one.condensation, figures.rules),
      ]),
      figures && [flowTable(figures), meshNote()],
      isoNote(),
    ),
    el(
      "p",
      { id: "more", className: "row" },
      button("surface-plot", t("Surface plot"), plotSurface, { disabled: !checks.length }),
      button("compare-steps", t("Compare meshes"), compareSteps, { disabled: !solved }),
      button("compare-variants", t("Compare variants"), compareVariants),
    ),
    el(
      "div",
      { id: "warnings" },
      [...saved.work.notes ?? [], ...solved?.warnings ?? []].map(notice("notice")),
    ),
  );
}

export function isoNote() {
  const { rules, boundaries } = live.solved?.figures ?? {};
  const text = t("The field and the surface are those of ISO 13788's second solve.");
  return rules === "iso" && Object.values(boundaries).some((one) => one.condensation) &&
    el("p", { className: "faint" }, text);
}

export function verdictWord(passes) {
  return passes === null ? t("Too close to tell") : passes ? t("Passes") : t("Fails");
}

function verdict(figures, checks) {
  let text = live.busy ? t("Solving…") : t("Not solved"), className = "";
  if (figures && !checks.length && !figures.sp50) text = t("Solved; no surface has a humidity");
  else if (figures) {
    const { passes, rules } = figures;
    const dry = checks.every(([, one]) => one.condensation.passes);
    const reasons = rules === "iso"
      ? [t("risk of mould"), t("no risk of mould")]
      : [t("condensation"), t("no condensation")];
    text = verdictWord(passes);
    if (passes !== null) {
      text += `: ${passes === dry && checks.length ? reasons[+dry] : t("SP 50")}`;
    }
    className = passes === null ? "close" : passes ? "passes" : "fails";
  }
  if (figures && live.busy) className += " stale";
  return el("div", { id: "verdict", role: "status", className }, text);
}

/** A corner's least conductive layer, or a model's `insulation`: its millimetres and its setter. */
function insulation() {
  const layers = saved.work.corner?.layers;
  if (layers) {
    const least = Math.min(...layers.map((layer) => layer.conductivity || Infinity));
    const index = layers.findIndex((layer) => layer.conductivity === least);
    return [layers[index]?.mm, (mm) => edit((work) => work.corner.layers[index].mm = mm, "slider")];
  }
  const name = model().checks?.remedy ?? "insulation", factor = 1000 * metres();
  const value = model().parameters?.[name];
  return [
    typeof value === "number" ? value * factor : null,
    (mm) =>
      editModel((own) => own.parameters[name] = Number((mm / factor).toPrecision(12)), "slider"),
  ];
}

function slider() {
  const [mm, put] = insulation(), old = document.getElementById("insulation");
  const held = old && old === document.activeElement ? Number(old.max) : 0; // or it would run away
  return Number.isFinite(mm) && el(
    "p",
    { id: "slider" },
    el("label", { htmlFor: "insulation" }, t("Insulation: {mm} mm", { mm: figure(mm, 6) })),
    el("input", {
      id: "insulation",
      type: "range",
      min: "5",
      max: String(Math.max(300, held, Math.ceil(mm / 100) * 100)),
      step: "5",
      value: String(mm),
      oninput: ({ target }) => put(Number(target.value)),
      onchange: endGesture,
    }),
  );
}

function surfaceTable(check, rules) {
  const cell = (id, text) => el("span", { id }, text);
  return table(null, [
    [t("Coldest point, °C"), cell("t-min", fixed(check.t_min, 3))],
    [t("its error, K"), cell("t-min-error", figure(check.t_min_error, 2))],
    [t("Dew point, °C"), cell("dew-point", fixed(check.dew_point, 2))],
    rules === "iso" && [t("Mould limit, °C"), fixed(check.mould_limit, 2)],
    check.wet_length > 0 && [t("Wet length, m"), fixed(check.wet_length, 3)],
    ["f_Rsi", fixed(check.f_rsi, 3)],
    [t("Highest safe humidity, %"), fixed(check.max_humidity, 1)],
    check.min_outdoor !== null && [t("Lowest safe outdoors, °C"), fixed(check.min_outdoor, 1)],
  ]);
}

function flowTable(figures) {
  const { heat_flow: flow, heat_flow_bounds: bounds, psi, sp50, probes } = figures;
  const spread = bounds && Math.max(...bounds.map((bound) => Math.abs(bound - flow)));
  return table(null, [
    [
      model().symmetry === "axisymmetric" ? t("Heat flow, W") : t("Heat flow, W/m"),
      figure(flow, 5),
    ],
    [
      figures.bounds_guaranteed ? t("its error, at most") : t("its error, estimated"),
      figure(spread, 2),
    ],
    psi && [t("ψ internal, W/(m·K)"), el("span", { id: "psi-internal" }, fixed(psi.internal, 4))],
    psi && [t("ψ external, W/(m·K)"), fixed(psi.external, 4)],
    sp50 && [t("R reduced, m²·K/W"), fixed(sp50.r_reduced, 3)],
    sp50 && [t("R required, m²·K/W"), fixed(sp50.r_required, 3)],
    ...Object.entries(probes).map(([name, value]) => [`${name}, °C`, fixed(value, 3)]),
    [t("Nodes"), el("span", { id: "nodes" }, String(figures.nodes))],
  ]);
}

function meshNote() {
  return saved.work.mesh && el(
    "p",
    { className: "notice" },
    t("These figures are from a fixed mesh. The model file is solved to 0.01 K instead."),
    el("br"),
    button(
      "automatic-mesh",
      t("Back to the automatic mesh"),
      () => edit((work) => delete work.mesh),
    ),
  );
}
