// Changes to a model's shapes, materials and conditions.

import { edit, live, model, saved } from "./state.js";
import { t } from "./words.js";

const PLACE_KEYS = ["path", "box", "circle"];

/** The conditions that an edge can be given afresh. */
export function presets() {
  return {
    room: [t("Room"), { air: 20, h: 8.7, humidity: 55 }],
    outdoors: [t("Outdoors"), { air: -25, h: 23 }],
    fixed: [t("Fixed temperature"), { temperature: "" }],
    flux: [t("Heat flux"), { flux: "" }],
    adiabatic: [t("Adiabatic"), {}],
  };
}

/** What keeps the work from being solved, though nothing is wrong with it. */
export function stillToDo({ model }) {
  if (!model) return [];
  if (!model.blocks.length) return [t("Draw a rectangle or a polygon.")];
  const bare = model.blocks.filter((block) => !block.material).length;
  const boundaries = Object.values(model.boundaries ?? {});
  const values = [...Object.values(model.materials ?? {}), ...boundaries].flatMap(Object.values);
  return [
    bare > 0 &&
    t("Click each hatched region and give it a material. Left: {count}.", { count: bare }),
    !boundaries.length && t("Click the edges that face the air and give them conditions."),
    values.includes("") && t("Fill in the empty fields on the left."),
  ].filter(Boolean);
}

/** Whether the drawing on screen is of the work as it stands, and so can be edited by clicks. */
export function drawn() {
  return live.scene?.work === saved.work;
}

/** Editing a layered corner's drawing makes it an ordinary model. */
export function editModel(change, during) {
  if (saved.work.corner && !drawn()) return;
  edit((work) => {
    work.model ??= structuredClone(model());
    delete work.corner;
    change(work.model);
  }, during);
}

function freeName(name, taken) {
  let number = 1, free = name;
  while (Object.hasOwn(taken, free)) free = `${name} ${++number}`;
  return free;
}

export function addBlock(shape) {
  Object.assign(live, { block: model().blocks.length, pieces: [] });
  editModel((model) => model.blocks.push(shape));
}

export function removeBlock(index) {
  live.block = null;
  editModel((model) => {
    model.blocks.splice(index, 1);
    if (!model.blocks.length) model.boundaries = {};
    dropUnusedMaterials(model);
  });
}

/** With no name, a new material of the user's own. */
export function giveMaterial(index, name) {
  editModel((model) => {
    if (!name) {
      name = freeName(t("Material"), model.materials ??= {});
      model.materials[name] = { conductivity: "" };
    }
    model.blocks[index].material = name;
    dropUnusedMaterials(model);
  });
}

function dropUnusedMaterials(model) {
  for (const [name, { conductivity }] of Object.entries(model.materials ?? {})) {
    const used = model.blocks.some((block) => block.material === name);
    if (!used && conductivity === "") delete model.materials[name];
  }
}

export function renameMaterial(old, wanted) {
  editModel((model) => {
    const name = freeName(wanted || t("Material"), { ...model.materials, void: true });
    model.materials = Object.fromEntries(
      Object.entries(model.materials).map(([key, value]) => [key === old ? name : key, value]),
    );
    for (const block of model.blocks) if (block.material === old) block.material = name;
  });
}

/** `choice` is `{ name }` of a boundary, `{ preset }`, or `{}` for no condition. */
export function giveCondition(chosen, { name = null, preset }) {
  if (!drawn()) return;
  const pieces = live.scene.pieces;
  editModel((model) => {
    model.boundaries ??= {};
    if (preset) {
      const [title, condition] = presets()[preset];
      name = freeName(title, model.boundaries);
      model.boundaries[name] = condition;
    }
    // Every boundary is written out afresh, since one may lie hidden under another.
    for (const [own, boundary] of Object.entries(model.boundaries)) {
      for (const key of PLACE_KEYS) delete boundary[key];
      boundary.path = pieces
        .filter((piece, index) => (chosen.includes(index) ? name : piece.boundary) === own)
        .map((piece) => piece.path);
      if (!boundary.path.length) delete model.boundaries[own];
    }
  });
}
