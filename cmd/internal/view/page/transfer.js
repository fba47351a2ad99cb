// Edits a transfer function over the histogram of the first scalar image. The function is points
// (value, opacity) or stops (value, r, g, b) in ascending order. It is linear between them, and
// constant beyond its ends.

import { element, figure, shape } from './dom.js';
import { numberField, put, stepFor } from './fields.js';
import { arrows, drag, isShortcut } from './gestures.js';
import { clamp, grainOf, hexOf, rgbOf, rounded, short, sum } from './numbers.js';
import { bars, shareOf } from './report.js';

export const isOpacity = ({ isList, type, name }) => isList && type === 'vec2[]' && /opacity|transfer/i.test(name);

export const isColours = ({ isList, type, name }) => isList && type === 'vec4[]' && /colou?r/i.test(name);

const pointsOf = (words, width) => Array.from({ length: words.length / width }, (_, n) => words.slice(n * width, (n + 1) * width).map(Number));

// problemWithPoints says why some numbers are no transfer function, or returns ''.
export function problemWithPoints(words, width) {
  const points = pointsOf(words, width);
  if (points.some(([value], n) => n > 0 && value < points[n - 1][0])) return 'The values must be in ascending order';
  return width === 2 && points.some(([, opacity]) => opacity < 0 || opacity > 1) ? 'An opacity is from 0 to 1' : '';
}

// valueAt returns the point of a function at a value.
function valueAt(points, value) {
  const next = points.findIndex(point => point[0] > value);
  if (next <= 0) return points.at(next).with(0, value);
  const [before, after] = points.slice(next - 1), share = (value - before[0]) / (after[0] - before[0]);
  return before.map((x, i) => i === 0 ? value : x + share * (after[i] - x));
}

export class Transfer {
  chosen = 0; // the number of the point that the fields show
  isZoomed = false; // the chart spans only the points
  heldSpan = null; // the chart's span during a drag, which must not move under the pointer

  constructor(control) {
    const { name } = control.input;
    Object.assign(this, { control, isColours: isColours(control.input), knobs: [] });
    this.bars = shape('path', { class: 'bars' });
    this.gradient = shape('linearGradient', { id: `tint-${name}`, gradientUnits: 'userSpaceOnUse', x1: 0, x2: 1 });
    this.tint = shape('path', { class: 'tint', fill: `url("#tint-${name}")` });
    this.curve = shape('path', { class: 'curve' });
    this.chart = element('div', { className: 'chart draggable' }, figure(this.gradient, this.tint, this.bars, this.curve));
    this.chart.title = 'Click to add a point, drag to move one, Shift-drag to move all, right-click to remove one';
    this.chart.onpointerdown = event => this.press(event);
    this.chart.oncontextmenu = event => event.preventDefault();
    this.zoom = element('button', { className: 'link', ariaLabel: `Zoom ${name}`, onclick: () => { this.isZoomed = !this.isZoomed; this.draw(); } });
    this.ends = [element('span'), element('span')];
    this.node = element('div', { className: `transfer ${this.isColours ? 'colours' : ''}` },
      this.chart, element('div', { className: 'ends' }, this.ends[0], this.zoom, this.ends[1]), this.pointFields(name));
    control.gauge(this.chart, () => this.draw());
    control.field(this.node, () => this.showFields());
  }

  pointFields(name) {
    const typed = (field, i, x) => this.write(this.points.with(this.chosen, this.points[this.chosen].with(i, x)), field);
    const step = () => stepFor(this.span);
    this.value = numberField(`${name} value`, { step }, word => {
      const [least, most] = this.room(this.chosen, 0);
      return Number(word) < least || Number(word) > most ? 'The value must stay between those of its neighbours' : typed(this.value, 0, Number(word));
    });
    if (this.isColours) {
      this.level = element('input', { type: 'color', ariaLabel: `${name} picker` });
      this.level.oninput = () => this.write(this.points.with(this.chosen, [this.points[this.chosen][0], ...rgbOf(this.level.value).map(x => rounded(x, 0.001))]), this.level);
    } else {
      this.level = numberField(`${name} level`, { least: 0, most: 1, step: () => 0.01 }, word => typed(this.level, 1, Number(word)));
    }
    const add = element('button', { ariaLabel: `Add to ${name}`, onclick: () => this.addAfter(this.chosen) }, 'add');
    const remove = element('button', { ariaLabel: `Remove from ${name}`, onclick: () => this.remove(this.chosen) }, 'remove');
    return element('div', { className: 'point' }, this.value, this.level, add, remove);
  }

  get points() { return pointsOf(this.control.words, this.control.input.width); }

  // span is the values at the two ends of the chart.
  get span() {
    if (this.heldSpan) return this.heldSpan;
    const { histogram } = this.control.inputs, values = this.points.map(([value]) => value).filter(Number.isFinite);
    const all = histogram && !(this.isZoomed && values.length > 1) ? [...values, histogram.least, histogram.greatest] : values;
    const least = all.reduce((a, b) => Math.min(a, b), all[0] ?? 0), most = all.reduce((a, b) => Math.max(a, b), all[0] ?? 1);
    const margin = least === most ? Math.abs(least) || 1 : this.isZoomed || !histogram ? (most - least) / 8 : 0;
    return [least - margin, most + margin];
  }

  // grain is the least change of a value that is worth a digit.
  get grain() { return grainOf(this.span[1] - this.span[0], 1000); }

  // room returns the values between which a point stays in order, with a gap to its neighbours.
  room(n, gap) {
    const { points } = this;
    return [n > 0 ? sum(points[n - 1][0], gap) : -Infinity, n + 1 < points.length ? sum(points[n + 1][0], -gap) : Infinity];
  }

  write(points, origin) {
    this.typedIn = origin;
    this.control.set(points.flat().map(String));
    this.typedIn = null;
  }

  move(n, value, opacity) {
    const { points, grain } = this, [least, most] = this.room(n, grain), point = [...points[n]];
    if (least <= most && value !== point[0]) point[0] = clamp(rounded(clamp(value, ...this.span), grain), least, most);
    if (!this.isColours && opacity !== point[1]) point[1] = rounded(clamp(opacity, 0, 1), 0.001);
    this.write(points.with(n, point));
  }

  // add puts a point on the function, or at another opacity, unless one has that value. It returns the point's number.
  add(wanted, opacity) {
    const { points } = this, value = rounded(wanted, this.grain), n = points.filter(point => point[0] < value).length;
    if (points[n]?.[0] !== value) {
      const [, ...levels] = points.length ? valueAt(points, value) : Array(this.control.input.width).fill(1);
      this.write(points.toSpliced(n, 0, [value, ...(this.isColours ? levels : [opacity ?? levels[0]]).map(x => rounded(x, 0.001))]));
    }
    this.choose(n);
    return n;
  }

  // addAfter adds a point halfway to the next, or to the end of the chart, or else to the one before.
  addAfter(n) {
    const { points, span } = this, here = points[n]?.[0] ?? span[0], next = points[n + 1]?.[0] ?? span[1];
    this.add((here + (next > here ? next : points[n - 1]?.[0] ?? span[0])) / 2);
  }

  // remove leaves at least one point, without which there is no function.
  remove(n) {
    if (this.points.length < 2) return;
    this.write(this.points.toSpliced(n, 1));
    this.choose(Math.max(0, n - 1));
  }

  choose(n) {
    this.chosen = n;
    this.draw();
    this.showFields();
    this.knobs[n].focus({ preventScroll: true });
  }

  press(down) {
    const box = this.chart.querySelector('svg').getBoundingClientRect(), [from, to] = this.heldSpan = this.span;
    const placeOf = event => [from + (to - from) * (event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
    const [value, opacity] = placeOf(down), letGo = () => { this.heldSpan = null; this.draw(); };
    let n = this.knobs.indexOf(down.target);
    down.preventDefault(); // or else the click would take the focus from the point
    if (down.button !== 0 || this.control.isComputed && !this.control.computed) {
      if (down.button === 2 && n >= 0) this.remove(n);
      letGo();
    } else if (down.shiftKey) {
      const { points } = this;
      drag(this.chart, down, move => this.shift(points, placeOf(move)[0] - value), letGo);
    } else {
      if (n < 0) n = this.add(value, clamp(opacity, 0, 1));
      this.choose(n);
      const start = this.points[n];
      drag(this.chart, down, move => this.move(n, start[0] + (placeOf(move)[0] - value), start[1] + (placeOf(move)[1] - opacity)), letGo);
    }
  }

  shift(points, by) { this.write(points.map(point => point.with(0, sum(point[0], rounded(by, this.grain))))); }

  key(n, event) {
    if (isShortcut(event)) return;
    if (arrows.has(event.key)) {
      const [x, y] = arrows.get(event.key), [value, opacity] = this.points[n], by = x * stepFor(this.span);
      if (event.shiftKey && x) this.shift(this.points, by);
      else this.move(n, value + by, opacity - y * (event.shiftKey ? 0.1 : 0.01));
    } else if (['Enter', 'Insert', '+'].includes(event.key)) {
      this.addAfter(n);
    } else if (['Delete', 'Backspace', '-'].includes(event.key)) {
      this.remove(n);
    } else {
      return;
    }
    event.preventDefault();
  }

  newKnob(n) {
    const knob = element('div', { className: 'knob', tabIndex: 0, role: 'slider', ariaLabel: `${this.control.input.name} point ${n}` });
    knob.onkeydown = event => this.key(n, event);
    knob.onfocus = () => { if (this.chosen !== n) this.choose(n); };
    return this.chart.appendChild(knob);
  }

  draw() {
    const { points, span, knobs } = this, { histogram, colours } = this.control.inputs;
    const x = value => shareOf(value, span), stops = this.isColours ? points : pointsOf(colours?.words ?? [], 4);
    this.chosen = clamp(this.chosen, 0, Math.max(0, points.length - 1));
    this.bars.setAttribute('d', histogram ? bars(histogram, span) : '');
    const shown = stops.length ? [valueAt(stops, span[0]), ...stops.filter(([value]) => span[0] < value && value < span[1]), valueAt(stops, span[1])] : [[0, 0.94, 0.67, 0.32]];
    this.gradient.replaceChildren(...shown.map(([value, ...rgb]) => shape('stop', { offset: x(value), 'stop-color': hexOf(rgb) })));
    const y = point => this.isColours ? 0.5 : 1 - (clamp(point[1], 0, 1) || 0);
    const line = points.length && !this.isColours ? `M0 ${y(points[0])}${points.map(point => `L${x(point[0])} ${y(point)}`).join('')}H1` : '';
    this.curve.setAttribute('d', line);
    this.tint.setAttribute('d', line ? `${line}V1H0Z` : points.length ? 'M0 0H1V1H0Z' : '');

    while (knobs.length > points.length) knobs.pop().remove();
    while (knobs.length < points.length) knobs.push(this.newKnob(knobs.length));
    points.forEach((point, n) => {
      Object.assign(knobs[n].style, { left: `${100 * x(point[0])}%`, bottom: `${100 * (1 - y(point))}%`, background: this.isColours ? hexOf(point.slice(1)) : '' });
      Object.assign(knobs[n], { ariaValueNow: point[0], ariaValueMin: span[0], ariaValueMax: span[1], ariaValueText: point.map(short).join(', ') });
      knobs[n].classList.toggle('chosen', n === this.chosen);
    });
    span.forEach((value, i) => { this.ends[i].textContent = short(value); });
    Object.assign(this.zoom, { hidden: !histogram, textContent: this.isZoomed ? 'show all values' : 'zoom to the points' });
  }

  showFields() {
    const point = this.points[this.chosen], brief = x => this.control.isComputed ? Number(x.toPrecision(6)) : x;
    this.value.disabled = this.level.disabled = !point;
    if (!point) return;
    if (this.typedIn !== this.value) put(this.value, brief(point[0]));
    if (this.typedIn !== this.level) put(this.level, this.isColours ? hexOf(point.slice(1)) : brief(point[1]));
  }
}
