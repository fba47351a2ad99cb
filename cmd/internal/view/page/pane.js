// One slice of a scan, through its cursor. The server cuts the pixels.

import { element } from './dom.js';
import { indexFields } from './fields.js';
import { arrows, drag, isShortcut, scrolled, zoomKeys, zoomOf } from './gestures.js';
import { clamp } from './numbers.js';
import { latest } from './server.js';

const mostPixelsAlong = 2048;

const firstView = () => ({ scale: 1, shift: [0, 0] }); // the shift is in shares of the pane's height

export class Pane {
  scrolledBy = 0; // pixels that have not yet added up to a slice

  constructor(scan, plane, number) {
    Object.assign(this, { scan, plane, number, view: scan.state.views[number] ??= firstView() });
    const { planes, sizes } = scan.facts, depth = sizes[plane.normal] ?? 1;
    this.slider = depth > 1 ? indexFields(`${plane.name} slice`, depth, index => scan.moveCursor({ [plane.normal]: index })) : null;
    this.canvas = element('canvas');
    // Each line of the cursor is where another plane cuts this one, and has its colour.
    this.hairs = ['upright', 'level'].map((name, i) => element('div', { className: `hair ${name} plane${planes.findIndex(other => other.normal === plane.axes[i])}` }));
    const sides = ['left', 'right', 'top', 'bottom'].map((name, i) => element('span', { className: `side ${name}` }, plane.sides[i]));
    this.screen = element('div', { className: 'screen', tabIndex: 0, role: 'application', ariaLabel: `${plane.name} view` }, this.canvas, ...this.hairs, ...sides);
    const bar = element('div', { className: 'bar', role: 'group' }, element('b', {}, plane.name), ...this.slider?.nodes ?? []);
    this.node = element('section', { className: `plane${number}`, ariaLabel: plane.name }, bar, this.screen);

    this.screen.onpointerdown = event => this.press(event);
    this.screen.onpointermove = event => scan.point(() => this.indexOf(event));
    this.screen.onpointerleave = () => scan.point(null);
    this.screen.oncontextmenu = event => event.preventDefault();
    this.screen.onkeydown = event => this.key(event);
    this.screen.addEventListener('wheel', event => this.scroll(event), { passive: false });
    new ResizeObserver(() => this.update()).observe(this.screen);
  }

  // toScreen maps indices along the plane's two axes to the pane's pixels.
  get toScreen() {
    const { clientWidth: width, clientHeight: height } = this.screen, [a, b] = this.plane.steps, sizes = this.plane.axes.map(axis => this.scan.facts.sizes[axis]);
    const extent = i => Math.abs(a[i]) * sizes[0] + Math.abs(b[i]) * sizes[1], { scale, shift } = this.view;
    return new DOMMatrix().translate(width / 2 + shift[0] * height, height / 2 + shift[1] * height)
      .scale(0.94 * scale * Math.min(width / extent(0), height / extent(1)))
      .multiply(new DOMMatrix([...a, ...b, 0, 0])).translate((1 - sizes[0]) / 2, (1 - sizes[1]) / 2);
  }

  pixelOf(event) {
    const box = this.screen.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  // indexOf returns that of the voxel under the pointer, which may lie outside the image.
  indexOf(event) {
    const { x, y } = this.toScreen.inverse().transformPoint(this.pixelOf(event)), [across, down] = this.plane.axes;
    return this.scan.state.cursor.with(across, Math.round(x)).with(down, Math.round(y));
  }

  press(down) {
    const { scan, screen } = this;
    if (down.button === 2) {
      drag(screen, down, (_, x, y) => scan.dragWindow(x / screen.clientWidth, y / screen.clientHeight));
    } else if (down.button === 1 || down.shiftKey) {
      drag(screen, down, (_, x, y) => this.pan(x / screen.clientHeight, y / screen.clientHeight));
    } else {
      scan.moveCursor(this.indexOf(down));
      drag(screen, down, move => scan.moveCursor(this.indexOf(move)));
    }
  }

  // scroll moves one slice for a notch of a wheel, and for a fair stretch on a touchpad.
  scroll(event) {
    event.preventDefault();
    if (event.ctrlKey || event.metaKey || !this.slider) {
      const { x, y } = this.pixelOf(event), { clientWidth: width, clientHeight: height } = this.screen;
      this.zoom(zoomOf(event), [(x - width / 2) / height, (y - height / 2) / height]);
    } else if (Math.abs(this.scrolledBy += scrolled(event)) >= 30) {
      this.step(this.plane.normal, -Math.sign(this.scrolledBy));
      this.scrolledBy = 0;
    }
  }

  key(event) {
    const { axes, normal, steps } = this.plane;
    if (isShortcut(event)) return;
    if (arrows.has(event.key)) {
      const way = arrows.get(event.key), i = way[0] ? 0 : 1;
      if (event.shiftKey) this.pan(...way.map(x => x / 20));
      else this.step(axes[i], way[i] * Math.sign(steps[i][i]));
    } else if (['PageUp', 'PageDown'].includes(event.key)) {
      this.step(normal, event.key === 'PageUp' ? 1 : -1);
    } else if (zoomKeys.has(event.key)) {
      this.zoom(zoomKeys.get(event.key), [0, 0]);
    } else if (event.key === 'Home') {
      this.change(firstView());
    } else {
      return;
    }
    event.preventDefault();
  }

  step(axis, by) { this.scan.moveCursor({ [axis]: this.scan.state.cursor[axis] + by }); }

  pan(x, y) { this.change({ shift: [this.view.shift[0] + x, this.view.shift[1] + y] }); }

  // zoom keeps one place of the pane still, which is given from its middle.
  zoom(factor, still) {
    const scale = clamp(this.view.scale * factor, 0.2, 2000);
    this.change({ scale, shift: this.view.shift.map((x, i) => still[i] + (x - still[i]) * scale / this.view.scale) });
  }

  change(fields) {
    Object.assign(this.view, fields);
    this.scan.saved.keep();
    this.update();
  }

  update() {
    const { cursor } = this.scan.state, { axes, normal } = this.plane;
    this.slider?.show(cursor[normal]);
    if (!this.scan.summary || !this.screen.clientWidth || !this.screen.clientHeight) return;
    const { x, y } = this.toScreen.transformPoint({ x: cursor[axes[0]], y: cursor[axes[1]] });
    this.hairs[0].style.left = `${x - 0.5}px`;
    this.hairs[1].style.top = `${y - 0.5}px`;
    [y, x].forEach((gap, i) => this.hairs[i].style.setProperty('--gap', `${gap}px`));
    const [sideways, downward] = this.plane.steps[1]; // the slices of a tilted gantry are sheared
    Object.assign(this.hairs[0].style, { transformOrigin: `0 ${y}px`, transform: `skewX(${Math.atan(sideways / downward)}rad)` });
    this.cut();
  }

  cut = latest(async () => {
    const { scan, screen: { clientWidth, clientHeight } } = this;
    if (!clientWidth || !clientHeight) return;
    const density = Math.min(devicePixelRatio, mostPixelsAlong / Math.max(clientWidth, clientHeight));
    const width = Math.ceil(clientWidth * density), height = Math.ceil(clientHeight * density);
    const { a, b, c, d, e, f } = this.toScreen.inverse().scale(clientWidth / width, clientHeight / height).translate(0.5, 0.5);
    const request = {
      plane: this.number, slice: scan.state.cursor[this.plane.normal] ?? 0, corner: [e, f], across: [a, b], down: [c, d], width, height,
      channel: scan.summary.channel, range: scan.range, isSmooth: scan.state.isSmooth,
    };
    if (JSON.stringify(request) === this.shown) return;
    const pixels = await scan.ask('pixels', request);
    if (!pixels) return;
    this.shown = JSON.stringify(request);
    Object.assign(this.canvas, { width, height }).getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(pixels), width), 0, 0);
  });
}
