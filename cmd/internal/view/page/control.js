// A control holds the value of one input, as the words of a command line.

import { element, labelled } from './dom.js';
import { editorsOf } from './editors.js';

export class Control {
  given = null; // the words that the user has set
  computed = null; // those of the default that a run has last computed
  #updates = [];

  // Inputs is the panel that the control belongs to.
  constructor(input, inputs) {
    Object.assign(this, { input, inputs });
    this.node = labelled(input.name, input.doc || input.type, ...editorsOf(this));
    this.node.title = input.formula ? `${input.type}, by default ${input.formula}` : input.type;
    this.node.dataset.input = input.name;
    this.reset = element('button', { ariaLabel: `Reset ${input.name}` }, 'reset');
    this.reset.onclick = () => {
      const hadFocus = document.activeElement === this.reset;
      this.set(null);
      if (hadFocus) this.node.querySelector('input, select, textarea').focus({ preventScroll: true }); // the button is gone
    };
    this.node.firstChild.append(element('i', {}, 'computed'), this.reset);
    this.refresh();
  }

  // base is the value that the input has if the user sets none, or null if none is known.
  get base() { return this.input.words ?? this.computed; }

  get words() { return this.given ?? this.base ?? (this.input.isList ? [] : Array(this.input.width).fill('')); }

  get numbers() { return this.words.map(Number); }

  get isComputed() { return !!this.input.formula && !this.given; }

  get isMissing() { return ['bool', 'int', 'real'].includes(this.input.kind) && !this.isComputed && this.words.includes(''); }

  // sent is the words that a run must be told, or null. A string with no default starts as empty.
  get sent() { return this.given ?? (this.input.kind === 'string' && !this.input.words && !this.input.formula ? this.words : null); }

  // take makes words the user's value, or with null goes back to the default. The field that they
  // came from is left alone, so that typing is not disturbed.
  take(words, origin) {
    this.given = JSON.stringify(words) === JSON.stringify(this.input.words) ? null : words;
    this.refresh(origin);
  }

  set(words, origin) {
    this.take(words, origin);
    this.inputs.changed(this);
  }

  takeComputed(words) {
    if (JSON.stringify(words) === JSON.stringify(this.computed)) return;
    this.computed = words;
    if (!this.given) this.refresh();
  }

  refresh(origin) {
    this.reset.disabled = !this.given;
    this.node.classList.toggle('computed', this.isComputed);
    for (const [node, update] of this.#updates) if (node !== origin) update(node);
  }

  // field makes a node show the value, by calling update whenever another has changed that.
  field(node, update) {
    this.#updates.push([node, update]);
    return node;
  }

  // gauge is field for a node that also depends on the images, or on other inputs.
  gauge(node, update) {
    (this.gauges ??= []).push(update);
    return this.field(node, update);
  }
}
