// Draws paths pixel by pixel, since a canvas's own lines have no depth, and are slow if each has its colour.

import { clamp } from './numbers.js';

// drawLines draws a plot's paths, given each point's pixel and nearness. In space, a line's colour
// is its direction, as in tractography: red along x, green along y and blue along z.
export function drawLines(pen, { points, lengths, components }, projected) {
  const { width, height } = pen.canvas, image = pen.createImageData(width, height), { data } = image;
  const nearest = new Float32Array(width * height).fill(-Infinity);
  const thickness = Math.round(devicePixelRatio * (lengths.length < 300 ? 2 : 1)), colour = [240, 171, 82];

  const dot = (x, y, nearness) => {
    const light = components < 3 ? 1 : clamp(0.8 + nearness, 0.35, 1);
    for (let row = Math.max(0, Math.round(y - thickness / 2)), rows = Math.min(height, row + thickness); row < rows; row++) {
      for (let column = Math.max(0, Math.round(x - thickness / 2)), columns = Math.min(width, column + thickness); column < columns; column++) {
        const pixel = row * width + column;
        if (nearness < nearest[pixel]) continue;
        nearest[pixel] = nearness;
        for (let i = 0; i < 3; i++) data[4 * pixel + i] = light * colour[i];
        data[4 * pixel + 3] = 255;
      }
    }
  };

  // A segment is clipped to the canvas first, or a close zoom would walk far beyond it.
  const segment = (from, to) => {
    const x = projected[from], y = projected[from + 1], z = projected[from + 2];
    const dx = projected[to] - x, dy = projected[to + 1] - y, dz = projected[to + 2] - z;
    const enters = (at, by, size) => by ? Math.min(-at / by, (size - at) / by) : at >= 0 && at <= size ? 0 : Infinity;
    const leaves = (at, by, size) => by ? Math.max(-at / by, (size - at) / by) : 1;
    const start = Math.max(0, enters(x, dx, width), enters(y, dy, height)), end = Math.min(1, leaves(x, dx, width), leaves(y, dy, height));
    if (!(start <= end) || !Number.isFinite(dx + dy)) return; // a point that is not finite leaves a gap
    const steps = clamp(Math.ceil((end - start) * Math.max(Math.abs(dx), Math.abs(dy))), 1, width + height);
    for (let step = 0; step <= steps; step++) {
      const share = start + (end - start) * step / steps;
      dot(x + share * dx, y + share * dy, z + share * dz);
    }
  };

  const tint = (from, to) => {
    const along = axis => Math.abs(points[to + axis] - points[from + axis]), longest = Math.max(along(0), along(1), along(2));
    for (let axis = 0; axis < 3; axis++) colour[axis] = longest > 0 ? 60 + 195 * along(axis) / longest : 200;
  };

  let first = 0;
  for (const length of lengths) {
    for (let n = 0; n < Math.max(1, length - 1); n++) { // a path of one point is a dot
      const from = 3 * (first + n), to = length > 1 ? from + 3 : from;
      if (components >= 3) tint(from, to);
      segment(from, to);
    }
    first += length;
  }
  pen.putImageData(image, 0, 0);
}
