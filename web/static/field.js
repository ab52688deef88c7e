// A solved field: its values, its colours, and its lines.

import { bytesOf } from "./jobs.js";

const RAMP = [
  [61, 94, 171],
  [116, 173, 209],
  [200, 230, 240],
  [255, 255, 191],
  [254, 204, 126],
  [244, 109, 67],
  [196, 30, 39],
];
const FLOW_CHANNELS = 20;

export class Field {
  constructor(data) {
    const floats = (text) => text && new Float32Array(bytesOf(text).buffer);
    Object.assign(this, data, {
      points: floats(data.points), // from `origin`
      triangles: new Uint32Array(bytesOf(data.triangles).buffer),
      temperature: floats(data.temperature),
      flux: floats(data.flux),
      stream: floats(data.stream),
    });
    const low = this.temperature.reduce((a, b) => Math.min(a, b));
    const high = this.temperature.reduce((a, b) => Math.max(a, b));
    this.step = roundStep(Math.max(high - low, 0.01) / 28);
    const first = Math.floor(low / this.step + 1e-3);
    const bands = Math.max(Math.ceil(high / this.step - 1e-3) - first, 1);
    this.levels = Array.from({ length: bands + 1 }, (_, band) => (first + band) * this.step);
    this.colours = this.levels.slice(1).map((_, band) => blend((band + 0.5) / bands));
    this.paths = {};
  }

  /** The colour map as pixels. It also notes the triangle and temperature under each. */
  rasterise(width, height, [x0, y0], scale) {
    const key = [width, height, x0, y0, scale].join();
    if (this.raster?.key === key) return this.raster.image;
    const image = new ImageData(width, height), pixels = new Uint32Array(image.data.buffer);
    const owners = new Int32Array(pixels.length).fill(-1), values = new Float32Array(pixels.length);
    const colours = this.colours.map(([r, g, b]) => (255 << 24 | b << 16 | g << 8 | r) >>> 0);
    const { points, triangles, temperature, step, levels: [lowest] } = this;
    const x = (node) => x0 + points[2 * node] * scale - 0.5;
    const y = (node) => y0 - points[2 * node + 1] * scale - 0.5;
    for (let at = 0; at < triangles.length; at += 3) {
      const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
      const ax = x(a), ay = y(a), bx = x(b) - ax, by = y(b) - ay, cx = x(c) - ax, cy = y(c) - ay;
      const area = bx * cy - by * cx;
      const t = temperature[a], toB = temperature[b] - t, toC = temperature[c] - t;
      const left = Math.max(Math.ceil(ax + Math.min(0, bx, cx)), 0);
      const right = Math.min(ax + Math.max(0, bx, cx), width - 1);
      const bottom = Math.min(ay + Math.max(0, by, cy), height - 1);
      for (let row = Math.max(Math.ceil(ay + Math.min(0, by, cy)), 0); row <= bottom; row++) {
        for (let column = left; column <= right; column++) {
          const u = ((column - ax) * cy - (row - ay) * cx) / area;
          const v = (bx * (row - ay) - by * (column - ax)) / area;
          if (!(u >= -1e-9 && v >= -1e-9 && u + v <= 1 + 1e-9)) continue;
          const pixel = row * width + column, value = t + u * toB + v * toC;
          const band = Math.max(Math.floor((value - lowest) / step), 0);
          pixels[pixel] = colours[Math.min(band, colours.length - 1)];
          owners[pixel] = at / 3;
          values[pixel] = value;
        }
      }
    }
    this.raster = { key, image, owners, values };
    return image;
  }

  /** Temperature and flux at a pixel of the last colour map, if the body is there. */
  under(column, row) {
    const { image, owners, values } = this.raster;
    const pixel = Math.floor(row) * image.width + Math.floor(column), triangle = owners[pixel];
    if (!(triangle >= 0) || column < 0 || column >= image.width) return null;
    return { t: values[pixel], flux: this.flux.subarray(2 * triangle, 2 * triangle + 2) };
  }

  isotherms() {
    return this.paths.isotherms ??= this.isolines(this.temperature, this.levels.slice(1, -1));
  }

  flowLines() {
    const shares = Array.from({ length: FLOW_CHANNELS - 1 }, (_, n) => (n + 1) / FLOW_CHANNELS);
    return this.paths.flow ??= this.isolines(this.stream, shares);
  }

  isolines(values, levels) {
    const path = new Path2D(), { points, triangles } = this;
    for (let at = 0; at < triangles.length; at += 3) {
      for (const level of levels) {
        let started = false;
        for (let side = 0; side < 3; side++) {
          const a = triangles[at + side], b = triangles[at + (side + 1) % 3];
          if (values[a] < level === values[b] < level) continue;
          const share = (level - values[a]) / (values[b] - values[a]);
          path[started ? "lineTo" : "moveTo"](
            points[2 * a] + share * (points[2 * b] - points[2 * a]),
            points[2 * a + 1] + share * (points[2 * b + 1] - points[2 * a + 1]),
          );
          started = true;
        }
      }
    }
    return path;
  }

  mesh() {
    if (this.paths.mesh) return this.paths.mesh;
    const path = new Path2D(), { points, triangles } = this;
    for (let at = 0; at < triangles.length; at++) {
      const a = triangles[at], b = triangles[at % 3 === 2 ? at - 2 : at + 1];
      if (a > b) continue; // its neighbour draws it, or else it is on the outline
      path.moveTo(points[2 * a], points[2 * a + 1]);
      path.lineTo(points[2 * b], points[2 * b + 1]);
    }
    return this.paths.mesh = path;
  }
}

/** The first of 1, 2, 5, 10, 20… that is at least `size`. */
export function roundStep(size) {
  const decade = 10 ** Math.floor(Math.log10(size));
  return decade * [1, 2, 5, 10].find((factor) => factor * decade >= size * (1 - 1e-9));
}

function blend(share) {
  const along = share * (RAMP.length - 1), index = Math.floor(along);
  return RAMP[index].map((own, k) =>
    Math.round(own + (along - index) * (RAMP[index + 1][k] - own))
  );
}
