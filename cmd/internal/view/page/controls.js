// A control holds the value of one input, as the words of a command line.

import { element, labelled, menu, short } from './dom.js';

const mostFields = 64;
const mostSliders = 4;

// makeControls returns one control for each input. Changed is called after the user has set one.
export function makeControls(inputs, changed) {
  const scalarImages = inputs.filter(input => input.values);
  return inputs.map(input => {
    const isLevel = input.type === 'real' && /iso|level|thresh/i.test(input.name);
    return new Control(input, isLevel ? scalarImages[0]?.values : null, changed);
  });
}

class Control {
  constructor(input, values, changed) {
    this.input = input;
    this.first = input.words ?? Array(input.width).fill(''); // an input with no default has no words
    this.words = this.first;
    this.changed = changed;
    this.editors = [];
    this.node = labelled(input.name, input.doc || input.type, ...this.fields(values));
    this.node.title = input.type;
    this.node.dataset.input = input.name;
    this.reset = element('button', { ariaLabel: `Reset ${input.name}`, onclick: () => this.set(this.first) }, 'reset');
    this.node.firstChild.append(this.reset);
    this.show(this.first);
  }

  get isChanged() { return this.words.some((word, i) => word !== this.first[i]); }

  get isMissing() { return !['string', 'file'].includes(this.input.kind) && this.words.includes(''); }

  get numbers() { return this.words.map(Number); }

  // show takes a value. The field that it came from is left alone, so that typing is not disturbed.
  show(words, origin) {
    this.words = words;
    this.reset.disabled = !this.isChanged;
    for (const editor of this.editors) editor(origin);
  }

  set(words, origin) {
    this.show(words, origin);
    this.changed();
  }

  // field makes a node show the value, by calling update whenever another has changed that.
  field(node, update) {
    this.editors.push(origin => { if (origin !== node) update(node); });
    return node;
  }

  fields(values) {
    const { kind, width, columns, name, type, files } = this.input;
    if (kind === 'file') {
      if (!files) return [element('select', { disabled: true, ariaLabel: name }, element('option', {}, `its default; name a file with -${name}`))];
      const select = menu(name, files.map(file => [file, file]), this.first[0], file => this.set([file]));
      return [this.field(select, node => { node.value = this.words[0]; })];
    }
    if (kind === 'list' || width > mostFields && kind !== 'string') return [this.list()];
    const cells = this.first.map((_, i) => this.cell(i, values));
    if (width === 1) return cells;
    const grid = element('div', { className: 'cells' }, ...cells);
    grid.style.gridTemplateColumns = `repeat(${Math.min(mostSliders, columns > 1 ? columns : width)}, minmax(0, 1fr))`;
    return type === 'vec3' && /colou?r|rgb/i.test(name) ? [grid, this.colour()] : [grid];
  }

  cell(i, values) {
    const { kind, width, name } = this.input;
    const ariaLabel = width > 1 ? `${name} ${i}` : name;
    const take = (node, word) => this.set(this.words.with(i, word), node);
    if (kind === 'bool') {
      const box = element('input', { type: 'checkbox', ariaLabel, onchange: () => take(box, String(box.checked)) });
      return this.field(box, () => { box.checked = this.words[i] === 'true'; box.indeterminate = this.words[i] === ''; });
    }
    // A number's field cannot show inf or nan.
    const isNumber = kind !== 'string' && Number.isFinite(Number(this.first[i]));
    const text = element('input', { type: isNumber ? 'number' : 'text', step: kind === 'int' ? 1 : 'any', ariaLabel });
    text.oninput = () => {
      text.ariaInvalid = text.value === '' && kind !== 'string';
      if (text.ariaInvalid === 'false') take(text, text.value);
    };
    this.field(text, () => { text.value = this.words[i]; text.ariaInvalid = false; });
    if (!isNumber || width > mostSliders) return element('div', { className: 'cells' }, text);

    const slider = element('input', { type: 'range', step: kind === 'int' ? 1 : 'any', ariaLabel: `${ariaLabel} slider` });
    slider.oninput = () => take(slider, kind === 'int' ? slider.value : short(Number(slider.value)));
    const usual = values ?? usualRange(this.first.map(Number).filter(Number.isFinite), kind, name);
    this.field(slider, () => { // it stretches to hold what has been typed
      const x = Number(this.words[i]);
      Object.assign(slider, { min: x < usual[0] ? x - Math.abs(x) : usual[0], max: x > usual[1] ? x + Math.abs(x) : usual[1], value: x });
    });
    return element('div', { className: 'row' }, slider, text);
  }

  list() {
    const area = element('textarea', { rows: 4, ariaLabel: this.input.name });
    area.oninput = () => {
      const words = area.value.trim().split(/[\s,]+/);
      const { kind, width } = this.input;
      const fits = kind === 'list' ? words[0] !== '' && words.length % width === 0 : words.length === width;
      area.ariaInvalid = !fits;
      if (fits) this.set(words, area);
    };
    return this.field(area, () => { area.value = this.words.join(' '); });
  }

  colour() {
    const picker = element('input', { type: 'color', ariaLabel: `${this.input.name} picker` });
    const white = Math.max(...this.first) > 4 ? 255 : 1;
    picker.oninput = () => this.set(picker.value.match(/\w\w/g).map(hex => String(Number((parseInt(hex, 16) / 255 * white).toFixed(3)))), picker);
    const hex = x => Math.round(255 * Math.min(1, Math.max(0, x / white || 0))).toString(16).padStart(2, '0');
    return this.field(picker, () => { picker.value = '#' + this.numbers.map(hex).join(''); });
  }
}

// usualRange guesses a slider's ends from the first values of an input. It leaves out
// zero where that was not among them, since a step of zero would never end.
function usualRange(numbers, kind, name) {
  const largest = Math.max(0, ...numbers.map(Math.abs));
  const reach = kind === 'int' ? Math.max(2 * largest, 10) : largest > 0.1 && largest < 1 ? 1 : 2 * largest || 1;
  if (/colou?r|rgb/i.test(name)) return [0, largest <= 1 ? 1 : reach];
  if (numbers.length === 1 && numbers[0] > 0) return [kind === 'int' ? 1 : reach / 100, reach];
  return [kind === 'int' && numbers.every(x => x >= 0) ? 0 : -reach, reach];
}
