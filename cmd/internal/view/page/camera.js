// Moves the camera of a program that has inputs for an eye, a point to look at and an up.

const roles = {
  eye: ['eye', 'from', 'lookfrom', 'eyepos', 'eyeposition', 'eyepoint', 'position', 'pos', ''],
  at: ['at', 'lookat', 'target', 'focus', 'focalpoint', 'look', 'to', 'centre', 'center'],
  up: ['up', 'viewup', 'vup', 'upvec', 'upvector', 'updir'],
};

const plus = (a, b) => a.map((x, i) => x + b[i]);
const times = (a, s) => a.map(x => x * s);
const minus = (a, b) => plus(a, times(b, -1));
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const cross = (a, b) => [0, 1, 2].map(i => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const unit = a => times(a, 1 / Math.hypot(...a));

// turned returns v, turned about a unit axis.
function turned(v, axis, angle) {
  const along = times(axis, dot(axis, v));
  return plus(along, plus(times(minus(v, along), Math.cos(angle)), times(cross(axis, v), Math.sin(angle))));
}

// findCamera returns null if there is none. An eye by itself is taken to look at the origin, with z up, or from above with y up.
export function findCamera(controls) {
  const bare = control => control.input.name.toLowerCase().replaceAll('_', '').replace(/^cam(era)?/, '');
  const vectors = controls.filter(control => control.input.type === 'vec3');
  const [eye, at, up] = Object.values(roles).map(names => names.map(name => vectors.find(v => bare(v) === name)).find(Boolean));
  if (!eye || !(at && up || /eye|^cam/i.test(eye.input.name))) return null;
  const target = at ?? { numbers: [0, 0, 0] }, [x, y] = minus(eye.first.map(Number), at?.first.map(Number) ?? target.numbers);
  return new Camera(eye, target, up ?? { numbers: x === 0 && y === 0 ? [0, 1, 0] : [0, 0, 1] });
}

// Distances on the screen are shares of its height, to the right and down.
class Camera {
  constructor(eye, at, up) { Object.assign(this, { eye, at, up }); }

  get canPan() { return 'show' in this.at; }

  get hint() { return `Drag to orbit, ${this.canPan ? 'Shift-drag to pan, ' : ''}scroll to move the eye closer`; }

  get offset() { return minus(this.eye.numbers, this.at.numbers); }

  get right() { return unit(cross(this.up.numbers, this.offset)); }

  // place rounds to the digits that matter at this distance, wherever the scene lies.
  place(at, offset) {
    const digits = Math.min(20, Math.max(0, 4 - Math.floor(Math.log10(Math.hypot(...offset)))));
    const words = v => v.map(x => String(Number(x.toFixed(digits))));
    if (![...at, ...offset].every(Number.isFinite)) return;
    if (at.some((x, i) => x !== this.at.numbers[i])) this.at.show(words(at));
    this.eye.set(words(plus(at, offset)));
  }

  // orbit stops short of the poles, where up would say nothing.
  orbit(x, y) {
    const up = unit(this.up.numbers), margin = 0.02;
    const fromPole = Math.acos(dot(unit(this.offset), up));
    const wanted = Math.min(Math.PI - margin, Math.max(margin, fromPole - Math.PI * y));
    this.place(this.at.numbers, turned(turned(this.offset, this.right, wanted - fromPole), up, -Math.PI * x));
  }

  pan(x, y) {
    if (!this.canPan) return;
    const above = unit(cross(this.offset, this.right)), reach = 0.4 * Math.hypot(...this.offset);
    this.place(plus(this.at.numbers, plus(times(this.right, -x * reach), times(above, y * reach))), this.offset);
  }

  zoom(factor) { this.place(this.at.numbers, times(this.offset, 1 / factor)); }
}
