// The panel of a program's inputs: their controls, and what those need to know of each other and of the images.

import { findCamera } from './camera.js';
import { Control } from './control.js';
import { byId, refill } from './dom.js';
import { latest, post } from './server.js';
import { isColours } from './transfer.js';

const keyOf = input => `${input.type} ${input.name}`;

// defaultOf returns a text that changes if the source gives an input a new default.
const defaultOf = input => JSON.stringify(input.formula || input.words);

export class Inputs {
  controls = [];
  camera = null;
  images = new Map(); // the server's report on each input's image

  // Ask is called after the user has set an input. Aspect returns that of the picture.
  constructor(saved, ask, aspect) { Object.assign(this, { saved, ask, aspect }); }

  // take fits the panel to a new build. A control that still suits its input stays as it is.
  take(inputs) {
    const old = this.controls;
    this.controls = inputs.map(input => old.find(control => JSON.stringify(control.input) === JSON.stringify(input)) ?? this.restored(input));
    this.camera = findCamera(this.controls);
    refill(byId('inputs'), inputs.length ? this.controls.map(control => control.node) : ['The program has none.']);
    this.keep();
    this.refreshGauges();
    this.askForImages();
  }

  restored(input) {
    const control = new Control(input, this), kept = this.saved.inputs[keyOf(input)];
    if (kept?.default !== defaultOf(input)) return control; // a new default in the source is the later word, so it wins
    control.computed = kept.computed;
    control.take(input.kind !== 'file' || input.files?.includes(kept.given?.[0]) ? kept.given : null);
    return control;
  }

  keep() {
    for (const { input, given, computed } of this.controls) this.saved.inputs[keyOf(input)] = { default: defaultOf(input), given, computed };
    this.saved.keep();
  }

  changed(control) {
    if (control.input.kind === 'file') this.askForImages();
    if (control === this.colours) this.refreshGauges();
    this.keep();
    this.ask();
  }

  // takeComputed shows the defaults that a run has computed, by their inputs' names.
  takeComputed(computed) {
    const colours = this.colours?.words;
    for (const control of this.controls) {
      if (Object.hasOwn(computed, control.input.name)) control.takeComputed(computed[control.input.name]);
    }
    if (colours !== this.colours?.words) this.refreshGauges();
    this.keep();
  }

  get missing() { return this.controls.filter(control => control.isMissing).map(control => control.input.name); }

  // sent returns the words that a run must be told, by their inputs' names.
  sent(isWanted = () => true) {
    return Object.fromEntries(this.controls.filter(control => control.sent && !control.isMissing && isWanted(control.input)).map(control => [control.input.name, control.sent]));
  }

  // histogram is that of the first scalar image, if there is one.
  get histogram() { return this.controls.map(({ input }) => this.images.get(input.name)).find(image => image?.components === 1)?.histogram; }

  get colours() { return this.controls.find(({ input }) => isColours(input)); }

  refreshGauges() { for (const { gauges } of this.controls) gauges?.forEach(update => update()); }

  askForImages = latest(async () => {
    const reply = await post('images', { inputs: this.sent(input => input.kind === 'file') });
    this.lacksImages = typeof reply.error === 'string'; // the run shows the error
    this.images = new Map(this.lacksImages ? [] : Object.entries(reply));
    this.refreshGauges();
  });

  fit(image) { if (this.camera.isReady) this.camera.fit(image, this.aspect()); }
}
