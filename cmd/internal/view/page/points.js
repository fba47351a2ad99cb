// Draws points on a canvas. They turn, pan and zoom here, with no new run.

import { short } from './dom.js';

export class Points {
  yaw = -0.6;
  pitch = 1.1;
  scale = 1;
  shift = [0, 0];

  constructor(canvas) {
    this.canvas = canvas;
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  get hint() {
    const names = this.components === 1 ? ['index', 'value'] : ['x', 'y', 'z'].slice(0, this.components);
    const bounds = names.map((name, axis) => `${name} ${short(this.lo[axis])} to ${short(this.hi[axis])}`).join(', ');
    return this.points.length ? `${bounds}. Drag to ${this.components > 2 ? 'turn' : 'pan'}, scroll to zoom` : 'There is no finite point';
  }

  // show takes x, y and z of each point, as float32 in base 64.
  show(encoded, components) {
    const data = new DataView(Uint8Array.from(atob(encoded ?? ''), c => c.charCodeAt(0)).buffer);
    Object.assign(this, { components, points: [], lo: [Infinity, Infinity, Infinity], hi: [-Infinity, -Infinity, -Infinity] });
    for (let at = 0; at < data.byteLength; at += 12) {
      const point = [0, 4, 8].map(offset => data.getFloat32(at + offset, true));
      if (!point.every(Number.isFinite)) continue;
      this.points.push(point);
      point.forEach((x, axis) => { this.lo[axis] = Math.min(this.lo[axis], x); this.hi[axis] = Math.max(this.hi[axis], x); });
    }
    this.draw();
  }

  orbit(x, y) {
    if (this.components < 3) return this.pan(x, y);
    this.yaw += Math.PI * x;
    this.pitch = Math.min(Math.PI, Math.max(0, this.pitch - Math.PI * y));
    this.draw();
  }

  pan(x, y) {
    this.shift = [this.shift[0] + x, this.shift[1] + y];
    this.draw();
  }

  zoom(factor) {
    this.scale *= factor;
    this.shift = this.shift.map(x => x * factor);
    this.draw();
  }

  // projection returns a function that gives a point's pixel, and its nearness from -0.5 to 0.5.
  projection(width, height) {
    const sizes = this.hi.map((hi, axis) => hi - this.lo[axis]), isFlat = this.components < 3;
    const across = isFlat ? Math.max(sizes[0] * height / width, sizes[1]) : Math.hypot(...sizes);
    const spans = this.components === 1 ? [sizes[0] * height / width, sizes[1], 1] : [across, across, across];
    const [yaw, pitch] = isFlat ? [0, 0] : [this.yaw, this.pitch];
    const [cosYaw, sinYaw, cosPitch, sinPitch] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
    const pixels = (isFlat ? 0.85 * height : Math.min(width, height)) * this.scale;
    const offset = (point, axis) => (point[axis] - this.lo[axis] - sizes[axis] / 2) / (spans[axis] || 1);
    return point => {
      const x = offset(point, 0), y = offset(point, 1), z = offset(point, 2), away = x * sinYaw + y * cosYaw;
      return [
        width / 2 + this.shift[0] * height + pixels * (x * cosYaw - y * sinYaw),
        height / 2 + this.shift[1] * height - pixels * (away * cosPitch + z * sinPitch),
        z * cosPitch - away * sinPitch,
      ];
    };
  }

  draw() {
    const { canvas } = this;
    if (!this.points || canvas.hidden) return;
    const width = canvas.width = canvas.clientWidth * devicePixelRatio, height = canvas.height = canvas.clientHeight * devicePixelRatio;
    const pen = canvas.getContext('2d'), project = this.projection(width, height);

    const corner = n => project([0, 1, 2].map(axis => (n >> axis & 1 ? this.hi : this.lo)[axis])).slice(0, 2);
    for (let n = 0; n < 8; n++) {
      for (const bit of [1, 2, 4]) { pen.moveTo(...corner(n)); pen.lineTo(...corner(n | bit)); }
    }
    pen.strokeStyle = '#323741';
    pen.stroke();

    // Layers from far to near, each a brighter colour.
    const layers = Array.from({ length: 12 }, () => []);
    for (const point of this.points) {
      const pixel = project(point);
      layers[this.components < 3 ? 9 : Math.min(11, Math.max(0, Math.floor(6 + 16 * pixel[2])))].push(pixel);
    }
    const size = devicePixelRatio * Math.min(6, Math.max(1.2, 150 / Math.sqrt(this.points.length)));
    layers.forEach((layer, n) => {
      pen.fillStyle = `hsl(34 85% ${22 + 5 * n}%)`;
      for (const [x, y] of layer) pen.fillRect(x - size / 2, y - size / 2, size, size);
    });
  }
}
