// Moves the camera of a program that has inputs for an eye, a point to look at and an up.

import { clamp, grainOf, rounded } from './numbers.js';

const roles = {
  eye: ['eye', 'from', 'lookfrom', 'eyepos', 'eyeposition', 'eyepoint', 'position', 'pos', ''],
  at: ['at', 'lookat', 'target', 'focus', 'focalpoint', 'look', 'to', 'centre', 'center'],
  up: ['up', 'viewup', 'vup', 'upvec', 'upvector', 'updir'],
};

// usualFov is taken if a program has no input for its field of view.
const usualFov = 30;

const plus = (a, b) => a.map((x, i) => x + b[i]);
const times = (a, s) => a.map(x => x * s);
const minus = (a, b) => plus(a, times(b, -1));
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const cross = (a, b) => [0, 1, 2].map(i => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const length = a => Math.hypot(...a);
const unit = a => times(a, 1 / length(a));

// turned returns v, turned about a unit axis.
function turned(v, axis, angle) {
  const along = times(axis, dot(axis, v));
  return plus(along, plus(times(minus(v, along), Math.cos(angle)), times(cross(axis, v), Math.sin(angle))));
}

// findCamera returns null if there is none.
export function findCamera(controls) {
  const bare = control => control.input.name.toLowerCase().replaceAll('_', '').replace(/^cam(era)?/, '');
  const named = (type, names) => names.map(name => controls.find(control => control.input.type === type && bare(control) === name)).find(Boolean);
  const [eye, at, up] = Object.values(roles).map(names => named('vec3', names));
  if (!eye || !(at && up || /eye|^cam/i.test(eye.input.name))) return null;
  return new Camera(eye, at, up, named('real', ['fov']));
}

// Distances on the screen are shares of its height, to the right and down.
class Camera {
  // All but the eye may be missing.
  constructor(eye, at, up, fov) { Object.assign(this, { eye, at, up, fov }); }

  // isReady is false until the values that a run computes are known.
  get isReady() { return [this.eye, this.at, this.up].every(control => !control?.words.includes('')); }

  get hint() { return `Drag to orbit, ${this.at ? 'Shift-drag to pan, ' : ''}scroll to move closer`; }

  // warning says why the picture may be blank.
  get warning() { return length(minus(this.eye.numbers, this.target)) === 0 ? 'The eye is at the point that it looks at. Drag or scroll to move it' : ''; }

  get target() { return this.at?.numbers ?? [0, 0, 0]; }

  // upward has the length 1. With no input for it, it is z, or y for an eye that starts on the z axis.
  get upward() {
    if (this.up) return length(this.up.numbers) > 0 ? unit(this.up.numbers) : [0, 0, 1];
    const start = control => control?.base?.map(Number) ?? [0, 0, 0], [x, y] = minus(start(this.eye), start(this.at));
    return x === 0 && y === 0 ? [0, 1, 0] : [0, 0, 1];
  }

  // offset leads from the target to the eye, and is never zero.
  get offset() {
    const offset = minus(this.eye.numbers, this.target);
    return length(offset) > 0 ? offset : cross(this.anyRight, this.upward);
  }

  get isOnUpAxis() { return length(cross(this.upward, unit(this.offset))) < 1e-4; }

  // anyRight is square to up, for where the eye does not tell which way is right.
  get anyRight() {
    const up = this.upward, axis = Math.abs(up[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0];
    return unit(minus(axis, times(up, dot(axis, up))));
  }

  get right() { return this.isOnUpAxis ? this.anyRight : unit(cross(this.upward, this.offset)); }

  get above() { return unit(cross(this.offset, this.right)); }

  // corrections are words to send in place of some inputs' own. With the eye on the up axis, the
  // usual camera divides by zero. A computed input is left alone, since it would stop being computed.
  get corrections() {
    if (!this.isReady || !this.isOnUpAxis && length(this.up?.numbers ?? [1]) > 0) return {};
    if (this.up && !this.up.isComputed) return { [this.up.input.name]: this.above.map(x => String(rounded(x, 1e-4))) };
    if (this.eye.isComputed) return {};
    return { [this.eye.input.name]: this.words(plus(this.target, turned(this.offset, this.right, 0.002)), this.offset) };
  }

  // words rounds a point to the digits that matter at the eye's distance, wherever the scene lies.
  words(point, offset) { return point.map(x => String(rounded(x, grainOf(length(offset), 1e4)))); }

  place(target, offset) {
    if (![...target, ...offset].every(Number.isFinite)) return;
    if (target.some((x, i) => x !== this.target[i])) this.at.take(this.words(target, offset));
    this.eye.set(this.words(plus(target, offset), offset));
  }

  // orbit stops short of the poles, where up would say nothing.
  orbit(x, y) {
    const margin = 0.02, fromPole = Math.acos(clamp(dot(unit(this.offset), this.upward), -1, 1));
    const wanted = clamp(fromPole - Math.PI * y, margin, Math.PI - margin);
    this.place(this.target, turned(turned(this.offset, this.right, wanted - fromPole), this.upward, -Math.PI * x));
  }

  // halfAngle is that of the view, from its middle to its top.
  get halfAngle() {
    const [degrees] = this.fov?.numbers ?? [];
    return (degrees > 0 && degrees < 180 ? degrees : usualFov) * Math.PI / 360;
  }

  pan(x, y) {
    if (!this.at) return;
    const reach = 2 * Math.tan(this.halfAngle) * length(this.offset);
    this.place(plus(this.target, plus(times(this.right, -x * reach), times(this.above, y * reach))), this.offset);
  }

  zoom(factor) { this.place(this.target, times(this.offset, 1 / factor)); }

  reset() {
    this.at?.take(null);
    this.eye.set(null);
  }

  // fit shows all of an image in a picture of some aspect. It fits the ball around the image, which
  // then stays in view from every side.
  fit({ least, greatest, spacing }, aspect) {
    const centre = times(plus(least, greatest), 0.5), target = this.at ? centre : this.target;
    const radius = (length(minus(greatest, least)) + length(spacing)) / 2 + length(minus(centre, target));
    const narrowest = Math.atan(Math.tan(this.halfAngle) * Math.min(1, aspect));
    this.place(target, times(unit(this.offset), radius / Math.sin(narrowest)));
  }
}
