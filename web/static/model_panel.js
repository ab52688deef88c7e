// The inputs of any model: its parameters, materials and conditions.

import { boundaryColour, materialColour } from "./colours.js";
import { ruleOptions } from "./corner_panel.js";
import { button, el, field, select, textInput } from "./dom.js";
import { editModel, renameMaterial } from "./editing.js";
import { saved } from "./state.js";
import { numberInput, t, unit } from "./words.js";

export function modelPanel() {
  const { model } = saved.work;
  const entries = (key) => Object.entries(model[key] ?? {});
  const section = (title, rows) => rows.length > 0 && [el("h2", {}, title), rows];
  const putRules = (rules) => editModel((own) => own.checks = { ...own.checks, rules });
  const units = ["m", "cm", "mm", "in"].map((name) => [name, unit(name)]);
  const choice = (id, label, value, options, pick) =>
    field(label, select(id, label, value, options, pick));
  return [
    section(t("Parameters"), entries("parameters").filter(isInput).map(parameterField)),
    section(t("Materials: λ, W/(m·K)"), entries("materials").map(materialRow)),
    entries("boundaries").map(boundaryFields),
    el("h2", {}, t("Model")),
    field(
      t("Title"),
      textInput(
        "title",
        t("Title"),
        model.title ?? "",
        (text) => editModel((own) => own.title = text),
      ),
      "wide",
    ),
    choice(
      "units",
      t("Coordinates are in"),
      model.units ?? "m",
      units,
      (name) => editModel((own) => own.units = name),
    ),
    choice("rules", t("Check by"), model.checks?.rules ?? "manual", ruleOptions(), putRules),
  ];
}

/** A parameter worked out from others is the model's own business. */
function isInput([name, value], _, all) {
  const words = String(value).split(/[^\p{L}\p{N}_]+/u);
  return !all.some(([other]) => other !== name && words.includes(other));
}

function parameterField([name, value]) {
  const change = (number) => editModel((model) => model.parameters[name] = number);
  return field(name, numberInput(`parameter-${name}`, name, value, change));
}

function materialRow([name, material], index) {
  const change = (number) => editModel((model) => model.materials[name].conductivity = number);
  return el(
    "div",
    { className: "field" },
    el(
      "span",
      { className: "named" },
      el("span", { className: "swatch", colour: materialColour(name) }),
      textInput(`material-${index}`, t("Material"), name, (text) => renameMaterial(name, text)),
    ),
    "cavity" in material
      ? el("span", { className: "faint" }, t("air cavity"))
      : numberInput(`conductivity-${index}`, `${name}: λ`, material.conductivity, change),
  );
}

function boundaryFields([name, boundary], index) {
  const labels = {
    air: t("Air, °C"),
    h: t("Film h, W/(m²·K)"),
    resistance: t("Film resistance, m²·K/W"),
    humidity: t("Humidity, %"),
    temperature: t("Temperature, °C"),
    flux: t("Flux inwards, W/m²"),
    emissivity: t("Emissivity"),
    surroundings: t("Surroundings, °C"),
  };
  const remove = () => editModel((model) => delete model.boundaries[name]);
  return [
    el(
      "h2",
      { className: "named" },
      el("span", { className: "swatch", colour: boundaryColour(name) }),
      el("span", { className: "spacer" }, name),
      button(`remove-boundary-${index}`, "×", remove, { "aria-label": `${name}: ${t("Remove")}` }),
    ),
    Object.entries(labels).filter(([key]) => key in boundary).map(([key, label]) => {
      const change = (number) => editModel((model) => model.boundaries[name][key] = number);
      return field(
        label,
        numberInput(`${key}-${index}`, `${name}: ${label}`, boundary[key], change),
      );
    }),
  ];
}
