// Shows an image with no program: its slices, linked by a cursor, and the controls of their greys.

import { byId, element, labelled, menu, shape } from './dom.js';
import { numberField, put, slider, stepFor } from './fields.js';
import { clamp, grainOf, rounded } from './numbers.js';
import { Pane } from './pane.js';
import { Profile } from './profile.js';
import { linesOn, reportOn, shareOf, spanOf } from './report.js';
import { latest, post } from './server.js';

// The channels that are not one component, as the server numbers them.
const norm = -1, colour = -2;

// The usual windows of CT, each a width and a level.
const presets = { 'soft tissue': [400, 40], lung: [1500, -600], bone: [1800, 400], brain: [80, 40] };

const keys = [
  'Click or use the arrow keys to move the cursor.', 'Scroll, or press Page Up and Page Down, for other slices.',
  'Right-drag for window and level.', 'Ctrl-scroll or press + and - to zoom, Shift-drag to pan, and press Home to see all.',
];

export class Scan {
  summary = null; // of the channel, once the server has made it

  // Facts is the server's description.
  constructor(facts, saved) {
    const form = JSON.stringify([facts.sizes, facts.components]);
    if (saved.scan.form !== form) saved.scan = { form, channel: facts.channel, cursor: facts.sizes.map(size => size >> 1), range: null, isSmooth: true, views: [] };
    Object.assign(this, { facts, saved, state: saved.scan });
    this.panes = facts.planes?.map((plane, n) => new Pane(this, plane, n)) ?? [new Profile(this)];
  }

  open() {
    const isVolume = this.panes.length === 3, [first, ...rest] = this.panes.map(pane => pane.node);
    document.body.classList.add('scan', ...isVolume ? ['volume'] : []);
    byId('inputsTitle').textContent = 'Rendering';
    byId('output').prepend(element('div', { className: 'bar' }, element('b', {}, 'rendering')));
    byId('panes').prepend(first);
    byId('panes').append(...rest);
    if (isVolume) for (const section of byId('panes').children) section.firstChild.append(enlarger(section, () => this.change({})));

    this.report = element('div');
    this.ramp = shape('path', { class: 'curve' });
    this.cursorText = element('output', { id: 'cursor' });
    this.failure = element('p', { className: 'problem', role: 'alert' });
    const help = element('details', {}, element('summary', {}, 'mouse and keys'), ...keys.map(text => element('p', { className: 'keys' }, text)));
    const forSlices = this.facts.planes ? [this.windowControl()] : [];
    byId('scan').append(element('h2', {}, 'Scan'), this.failure, this.report, ...this.channelMenu(), ...forSlices,
      labelled('cursor', '', this.cursorText, ...this.facts.planes ? [help] : []));
    byId('scan').hidden = false;
    this.summarize();
  }

  get channels() {
    const { components, hasColour, planes } = this.facts;
    return [...hasColour && planes ? [[colour, 'colour']] : [], [norm, 'norm'], ...Array.from({ length: components }, (_, n) => [n, `component ${n}`])];
  }

  channelMenu() {
    if (this.facts.components === 1) return [];
    return [labelled('channel', 'what is shown of each voxel', menu('channel', this.channels, this.state.channel, text => {
      const channel = Number(text), areAlike = channel >= 0 && this.state.channel >= 0; // the volumes of a series share their window
      this.change({ channel, range: areAlike ? this.state.range : null });
      this.summarize();
    }))];
  }

  windowControl() {
    const size = () => this.span[1] - this.span[0], step = () => stepFor([0, Math.abs(this.window.width)]);
    const row = (name, ends) => {
      const take = (origin, word) => Number(word) === 0 && name === 'width' ? 'The window cannot be 0' : this.setWindow({ ...this.window, [name]: Number(word) }, origin);
      const text = numberField(`window ${name}`, { step }, word => take(text, word)), range = slider(`window ${name} slider`, false, word => take(range, word));
      const show = origin => {
        const value = this.window[name], [least, most] = ends();
        if (origin !== text) put(text, rounded(value, grainOf(Math.abs(this.window.width), 1000)));
        if (origin !== range) Object.assign(range, { min: Math.min(least, value), max: Math.max(most, value), value });
      };
      return { show, node: element('div', { className: 'row' }, name === 'width' ? 'window' : name, range, text) };
    };
    this.rows = [row('width', () => [size() / 500, size()]), row('level', () => this.span)];
    const smooth = element('input', { type: 'checkbox', ariaLabel: 'interpolate', checked: this.state.isSmooth, onchange: () => this.change({ isSmooth: smooth.checked }) });
    this.presets = element('div', { className: 'presets', hidden: true }, ...Object.entries(presets).map(([name, [width, level]]) =>
      element('button', { ariaLabel: `${name} window`, onclick: () => this.setWindow({ width, level }) }, name)));
    const control = labelled('greys', 'of the slices', ...this.rows.map(({ node }) => node), this.presets, element('label', {}, smooth, ' interpolate between voxels'));
    this.reset = element('button', { ariaLabel: 'Reset window', onclick: () => { this.rows[0].node.querySelector('input').focus(); this.change({ range: null }); } }, 'reset');
    control.firstChild.append(this.reset);
    return control;
  }

  // span is the values that the histogram shows.
  get span() { return this.summary?.histogram ? spanOf(this.summary.histogram) : [0, 1]; }

  // range is the values of black and white.
  get range() {
    const { histogram } = this.summary ?? {};
    if (this.state.range || !histogram) return this.state.range ?? [0, 1];
    return this.summary.channel === colour && this.facts.samples === 'uint8' ? [0, 255] : histogram.usual;
  }

  get window() {
    const [black, white] = this.range;
    return { width: white - black, level: black / 2 + white / 2 };
  }

  setWindow({ width, level }, origin) {
    const range = [level - width / 2, level + width / 2];
    if (range[0] === range[1] || !Number.isFinite(range[1] - range[0])) return 'Black and white must be finite and different';
    return this.change({ range }, origin);
  }

  // dragWindow widens the window to the right, and brightens the slices downward. The distances are shares of a pane.
  dragWindow(x, y) {
    const { width, level } = this.window;
    this.setWindow({ width: width * Math.exp(2 * x), level: level - 1.5 * y * width });
  }

  // moveCursor takes indices by their axes, and keeps the cursor in the image.
  moveCursor(indices) {
    const cursor = this.state.cursor.map((old, axis) => clamp(Math.round(indices[axis] ?? old), 0, this.facts.sizes[axis] - 1));
    if (String(cursor) !== String(this.state.cursor)) this.change({ cursor });
  }

  change(fields, origin) {
    Object.assign(this.state, fields);
    this.saved.keep();
    if (!this.summary) return;
    const [black, white] = this.range.map(value => shareOf(value, this.span)), [low, high] = black < white ? [1, 0] : [0, 1];
    this.ramp.setAttribute('d', this.rows ? `M-1 ${low}H${Math.min(black, white)}L${Math.max(black, white)} ${high}H2` : '');
    for (const row of this.rows ?? []) row.show(origin);
    if (this.rows) {
      this.reset.disabled = !this.state.range;
      this.presets.hidden = !this.summary.histogram?.isCT;
    }
    for (const pane of this.panes) pane.update();
    this.readCursor();
    this.readPointer();
  }

  // ask returns the server's reply, or shows its error and returns null.
  async ask(path, request) {
    const reply = await post(`scan/${path}`, request);
    this.failure.textContent = reply.error ?? '';
    return reply.error ? null : reply;
  }

  // voxelAt returns the lines about a voxel.
  async voxelAt(index) {
    const voxel = await this.ask('voxel', { index, channel: this.state.channel });
    return voxel ? linesOn(voxel) : [];
  }

  readCursor = latest(async () => { this.cursorText.textContent = (await this.voxelAt(this.state.cursor)).join('\n'); });

  // point takes a function that gives the index under the pointer, or null once that has left the panes.
  point(index) {
    this.pointed = index;
    this.readPointer();
  }

  readPointer = latest(async () => {
    const index = this.pointed?.(), isInside = index?.every((at, axis) => at >= 0 && at < this.facts.sizes[axis]);
    byId('probe').textContent = isInside ? (await this.voxelAt(index)).join(' · ') : '';
  });

  summarize = latest(async () => {
    const { channel } = this.state, [summary] = await Promise.all([this.ask('summary', channel), this.ask('channel', channel)]);
    if (!summary) return;
    this.summary = { ...summary, channel };
    const name = this.facts.components > 1 ? this.channels.find(([number]) => number === channel)[1] : 'values';
    this.report.replaceChildren(...reportOn(this.facts, summary.histogram, name, this.ramp));
    this.change({});
  });
}

// enlarger returns a button that gives a pane the room of all four, and takes it back.
function enlarger(section, resized) {
  const button = element('button', { ariaLabel: `Enlarge ${section.firstChild.firstChild.textContent}`, ariaPressed: false }, 'enlarge');
  button.onclick = () => {
    button.ariaPressed = section.classList.toggle('enlarged');
    button.textContent = section.classList.contains('enlarged') ? 'show all' : 'enlarge';
    resized();
  };
  return button;
}
