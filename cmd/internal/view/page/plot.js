// Draws points or paths on a canvas. They turn, pan and zoom here, with no new run.

import { drawLines } from './lines.js';
import { clamp, short } from './numbers.js';

const firstView = () => ({ yaw: -0.6, pitch: 1.1, scale: 1, shift: [0, 0] });

export class Plot {
  constructor(canvas) {
    this.canvas = canvas;
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  get isEmpty() { return this.lo[0] > this.hi[0]; }

  get hint() {
    const names = this.components === 1 ? ['index', 'value'] : ['x', 'y', 'z'].slice(0, this.components);
    const bounds = names.map((name, axis) => `${name} ${short(this.lo[axis])} to ${short(this.hi[axis])}`).join(', ');
    return this.isEmpty ? 'There is no finite point' : `${bounds}. Drag to ${this.components > 2 ? 'turn' : 'pan'}, scroll to zoom`;
  }

  // show takes a reply with x, y and z of each point, as float32 in base 64. The view of its output is kept in saved.
  show({ name, points = '', lengths, components }, saved) {
    const text = atob(points), data = new DataView(new ArrayBuffer(text.length));
    for (let at = 0; at < text.length; at++) data.setUint8(at, text.charCodeAt(at));
    Object.assign(this, { saved, components, lengths, lo: [Infinity, Infinity, Infinity], hi: [-Infinity, -Infinity, -Infinity] });
    this.view = saved.plots[name] ??= firstView();
    this.points = Float32Array.from({ length: text.length / 4 }, (_, i) => data.getFloat32(4 * i, true));
    for (let at = 0; at < this.points.length; at += 3) {
      const point = this.points.subarray(at, at + 3);
      if (!point.every(Number.isFinite)) point.fill(NaN);
      else point.forEach((x, axis) => { this.lo[axis] = Math.min(this.lo[axis], x); this.hi[axis] = Math.max(this.hi[axis], x); });
    }
    this.draw();
  }

  change(fields) {
    Object.assign(this.view, fields);
    this.saved.keep();
    this.draw();
  }

  orbit(x, y) {
    if (this.components < 3) this.pan(x, y);
    else this.change({ yaw: this.view.yaw + Math.PI * x, pitch: clamp(this.view.pitch - Math.PI * y, 0, Math.PI) });
  }

  pan(x, y) { this.change({ shift: [this.view.shift[0] + x, this.view.shift[1] + y] }); }

  zoom(factor) {
    const scale = clamp(this.view.scale * factor, 0.01, 1e6);
    this.change({ scale, shift: this.view.shift.map(x => x * scale / this.view.scale) });
  }

  reset() { this.change(firstView()); }

  // project returns each point's pixel, and its nearness from -0.5 to 0.5.
  project(points, width, height) {
    const { scale, shift } = this.view, sizes = this.hi.map((hi, axis) => hi - this.lo[axis]), isFlat = this.components < 3;
    const across = isFlat ? Math.max(sizes[0] * height / width, sizes[1]) : Math.hypot(...sizes);
    const spans = this.components === 1 ? [sizes[0] * height / width, sizes[1], 1] : [across, across, across];
    const { yaw, pitch } = isFlat ? { yaw: 0, pitch: 0 } : this.view;
    const [cosYaw, sinYaw, cosPitch, sinPitch] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
    const pixels = (isFlat ? 0.85 * height : Math.min(width, height)) * scale, projected = new Float32Array(points.length);
    const offset = (at, axis) => (points[at + axis] - this.lo[axis] - sizes[axis] / 2) / (spans[axis] || 1);
    for (let at = 0; at < points.length; at += 3) {
      const x = offset(at, 0), y = offset(at, 1), z = offset(at, 2), away = x * sinYaw + y * cosYaw;
      projected[at] = width / 2 + shift[0] * height + pixels * (x * cosYaw - y * sinYaw);
      projected[at + 1] = height / 2 + shift[1] * height - pixels * (away * cosPitch + z * sinPitch);
      projected[at + 2] = z * cosPitch - away * sinPitch;
    }
    return projected;
  }

  draw() {
    const { canvas } = this;
    if (!this.points || !canvas.clientWidth || !canvas.clientHeight) return;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const { width, height } = canvas, pen = canvas.getContext('2d'), projected = this.project(this.points, width, height);
    if (this.lengths) drawLines(pen, this, projected);
    else this.drawPoints(pen, projected);

    const corner = n => this.project([0, 1, 2].map(axis => (n >> axis & 1 ? this.hi : this.lo)[axis]), width, height).slice(0, 2);
    for (let n = 0; n < 8; n++) {
      for (const bit of [1, 2, 4]) { pen.moveTo(...corner(n)); pen.lineTo(...corner(n | bit)); }
    }
    Object.assign(pen, { globalCompositeOperation: 'destination-over', strokeStyle: '#323741' }).stroke();
  }

  // drawPoints draws layers from far to near, each in a brighter colour.
  drawPoints(pen, projected) {
    const layers = Array.from({ length: 12 }, () => []);
    for (let at = 0; at < projected.length; at += 3) layers[this.components < 3 ? 9 : clamp(Math.floor(6 + 16 * projected[at + 2]), 0, 11)]?.push(at);
    const size = devicePixelRatio * clamp(150 / Math.sqrt(projected.length / 3), 1.2, 6);
    layers.forEach((layer, n) => {
      pen.fillStyle = `hsl(34 85% ${22 + 5 * n}%)`;
      for (const at of layer) pen.fillRect(projected[at] - size / 2, projected[at + 1] - size / 2, size, size);
    });
  }
}
