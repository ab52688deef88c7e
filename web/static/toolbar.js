// The tools and layers above the drawing, and the hint below it.

import { button, el, show, textInput } from "./dom.js";
import { live, model, saved, set } from "./state.js";
import { finish, fit, typePoint, useTool } from "./tools.js";
import { canvas } from "./viewport.js";
import { t, unit } from "./words.js";

export function showToolbar() {
  const tools = {
    select: [
      t("Select"),
      t("Click a region, or click beside an edge; Shift adds edges. Drag to pan, scroll to zoom."),
    ],
    rectangle: [
      t("Rectangle"),
      t("Drag, click or type two opposite corners. A new shape covers the older ones."),
    ],
    polygon: [
      t("Polygon"),
      t("Click or type the corners; @ counts from the last one. Enter closes the shape."),
    ],
    contour: [t("Contour"), t("Click or type points along a line, then press Enter for its plot.")],
  };
  const layers = {
    field: t("Temperature"),
    isotherms: t("Isotherms"),
    flow: t("Heat-flow lines"),
    vectors: t("Vectors"),
    mesh: t("Mesh"),
  };
  const onkeydown = ({ key, target }) => {
    if (key !== "Enter") return;
    const text = target.value.trim();
    target.value = "";
    typePoint(text);
  };
  show(
    document.getElementById("toolbar"),
    el(
      "div",
      { className: "row" },
      Object.entries(tools).map(([tool, [name]]) =>
        button(`tool-${tool}`, name, () => useTool(tool), { "aria-pressed": tool === saved.tool })
      ),
      saved.tool !== "select" && [
        textInput("coordinates", t("Next point"), "", () => {}, {
          placeholder: `x y, ${unit(model().units)} ↵`,
          onkeydown,
        }),
        button("finish", t("Done"), finish, { disabled: saved.draft.length < 2 }),
      ],
      el("span", { className: "spacer" }),
      button("fit", t("Fit"), fit),
    ),
    el("div", { className: "row" }, Object.entries(layers).map(layerSwitch)),
  );
  document.getElementById("hint").textContent = tools[saved.tool][1];
  canvas.ariaLabel = t("The drawing. Arrows pan, + and − zoom, 0 fits.");
}

function layerSwitch([layer, name]) {
  const lacking = layer === "flow" && live.solved?.field.stream === null;
  return el(
    "label",
    { title: lacking ? t("These need a linear plane model between two temperatures.") : "" },
    el("input", {
      id: `layer-${layer}`,
      type: "checkbox",
      checked: saved.layers[layer],
      disabled: lacking,
      onchange: ({ target }) => set({ layers: { ...saved.layers, [layer]: target.checked } }),
    }),
    name,
  );
}
