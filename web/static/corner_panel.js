// The inputs of a layered corner.

import { button, el, field, select, textInput } from "./dom.js";
import { edit, saved } from "./state.js";
import { numberInput, t } from "./words.js";

export function cornerPanel() {
  const { corner } = saved.work;
  const put = (key) => (value) => edit((work) => work.corner[key] = value);
  const number = (key, label) => field(label, numberInput(key, label, corner[key], put(key), key));
  const choice = (key, label, options) =>
    field(label, select(key, label, corner[key], options, put(key)));
  const addLayer = () =>
    edit((work) => work.corner.layers.push({ material: t("Material"), mm: 50, conductivity: "" }));
  return [
    el("h2", {}, t("Variant {name}: layers from the room outwards", { name: corner.variant })),
    el(
      "table",
      {},
      el("tr", {}, [t("Material"), t("δ, mm"), t("λ"), ""].map((text) => el("th", {}, text))),
      corner.layers.map(layerRow),
    ),
    el(
      "p",
      { className: "row" },
      button("add-layer", t("Add a layer"), addLayer),
      el("span", { className: "faint" }, t("λ is in W/(m·K)")),
    ),
    el("h2", {}, t("Conditions")),
    number("t_in", t("Room air, °C")),
    number("t_out", t("Outdoor air, °C")),
    number("humidity", t("Humidity, %")),
    number("leg", t("Leg, m (or iso)")),
    choice("shape", t("Corner"), [["convex", t("convex")], ["concave", t("concave")]]),
    choice("rules", t("Check by"), ruleOptions()),
  ];
}

export function ruleOptions() {
  return [["manual", t("the manual")], ["iso", "ISO 13788"]];
}

function layerRow(layer, index, layers) {
  const change = (alter) => edit((work) => alter(work.corner.layers));
  const put = (values) => change((own) => Object.assign(own[index], values));
  const named = (text) => t("Layer {number}: {what}", { number: index + 1, what: text });
  const name = saved.language === "ru" && layer.material_ru || layer.material;
  const rename = (material) => put({ material, material_ru: "" });
  const number = (key, label) =>
    el(
      "td",
      { className: "number" },
      numberInput(`${key}-${index}`, named(label), layer[key], (value) =>
        put({ [key]: value }), `layers[${index + 1}].${key}`),
    );
  const action = (id, sign, label, disabled, alter) =>
    el(
      "td",
      { className: "action" },
      button(`${id}-${index}`, sign, () => change(alter), {
        "aria-label": named(label),
        title: label,
        disabled,
      }),
    );
  return el(
    "tr",
    {},
    el("td", {}, textInput(`name-${index}`, named(t("Material")), name, rename)),
    number("mm", t("δ, mm")),
    number("conductivity", t("λ")),
    action(
      "up",
      "↑",
      t("Move inwards"),
      !index,
      (own) => own.splice(index - 1, 0, ...own.splice(index, 1)),
    ),
    action("remove", "×", t("Remove"), layers.length < 2, (own) => own.splice(index, 1)),
  );
}
