// The colours that tie the drawing to the lists beside it.

import { model } from "./state.js";

export const UNLABELLED = "#c2188b";
const MATERIALS = ["#8dd3c7", "#fdf3a0", "#bebada", "#f7b49c", "#9cc3df", "#c9e59a", "#d9d9d9"];
const OTHERS = ["#1b8a3c", "#e07b00", "#6b3fa0", "#00838f", "#7a5230"];

export function materialColour(name) {
  const names = [...new Set(model().blocks.map((block) => block.material))].filter(Boolean);
  return MATERIALS[names.indexOf(name) % MATERIALS.length] ?? "white";
}

export function boundaryColour(name) {
  const boundaries = model().boundaries ?? {}, own = boundaries[name] ?? {};
  const names = (test) => Object.keys(boundaries).filter((key) => test(boundaries[key]));
  if (name === names((one) => "humidity" in one)[0]) return "#8f1410";
  if (name === names((one) => "air" in one && !("humidity" in one))[0]) return "#123f8c";
  if (Object.keys(own).length === 1) return "#777";
  return OTHERS[Object.keys(boundaries).indexOf(name) % OTHERS.length];
}
