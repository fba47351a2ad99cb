// The fields with which each type of input is edited.

import { cells, element, menu } from './dom.js';
import { mark, numberField, put, slider, stepFor } from './fields.js';
import { hexOf, problemWith, rgbOf, rounded } from './numbers.js';
import { reportOn } from './report.js';
import { isColours, isOpacity, problemWithPoints, Transfer } from './transfer.js';

const mostFields = 64;
const mostSliders = 4;

export function editorsOf(control) {
  const { input } = control, { kind, isList, width, columns, name, type } = input;
  if (kind === 'file') return [fileMenu(control), ...type.startsWith('image') ? [imageCard(control)] : []];
  if (isOpacity(input) || isColours(input)) {
    const list = listArea(control, words => problemWithPoints(words, width));
    return [new Transfer(control).node, element('details', {}, element('summary', {}, 'as numbers'), list)];
  }
  if (isList || width > mostFields && kind !== 'string') return [listArea(control, () => '')];
  const fields = Array.from({ length: width }, (_, i) => cell(control, i));
  if (width === 1) return fields;
  const grid = cells(Math.min(mostSliders, columns > 1 ? columns : width), ...fields);
  return type === 'vec3' && /colou?r|rgb/i.test(name) ? [grid, colourPicker(control)] : [grid];
}

function fileMenu(control) {
  const { name, files } = control.input;
  if (!files) return element('select', { disabled: true, ariaLabel: name }, element('option', {}, `its default; name a file with -${name}`));
  return control.field(menu(name, files.map(file => [file, file]), null, file => control.set([file])), node => { [node.value] = control.words; });
}

function imageCard(control) {
  const { inputs, input: { name } } = control, image = () => inputs.images.get(name);
  const report = element('div', { className: 'report' });
  const fit = element('button', { className: 'fit', ariaLabel: `Fit to ${name}`, onclick: () => inputs.fit(image()) }, 'Fit to volume');
  let shown = null;
  return control.gauge(element('div', {}, report, fit), () => {
    fit.hidden = !inputs.camera || image()?.sizes.length !== 3;
    if (shown !== image()) report.replaceChildren(...(shown = image()) ? reportOn(shown, shown.histogram, shown.components > 1 ? 'norms' : 'values') : []);
  });
}

function cell(control, i) {
  const { kind, width, name, mostInt } = control.input, ariaLabel = width > 1 ? `${name} ${i}` : name;
  const take = (node, word) => control.set(control.words.with(i, word), node);
  if (kind === 'bool') {
    const box = element('input', { type: 'checkbox', ariaLabel, onchange: () => take(box, String(box.checked)) });
    return control.field(box, () => { box.checked = control.words[i] === 'true'; box.indeterminate = control.words[i] === ''; });
  }
  if (kind === 'string') {
    const text = element('input', { type: 'text', ariaLabel, oninput: () => take(text, text.value) });
    return cells(1, control.field(text, () => put(text, control.words[i])));
  }
  const isWhole = kind === 'int';
  const ends = isWhole ? { least: -mostInt - 1, most: mostInt } : {};
  const text = numberField(ariaLabel, { isWhole, ...ends, mayBeInfinite: true, step: () => stepFor(usualRange(control)) }, word => take(text, word));
  control.field(text, () => put(text, control.isComputed && !isWhole ? brief(control.words[i]) : control.words[i]));
  if (width > mostSliders) return cells(1, text);

  const range = slider(`${ariaLabel} slider`, isWhole, word => take(range, word));
  control.gauge(range, () => { // it stretches to hold what has been typed
    const x = Number(control.words[i]), [least, most] = usualRange(control);
    range.disabled = !Number.isFinite(x);
    if (!range.disabled) Object.assign(range, { min: x < least ? x - Math.abs(x) : least, max: x > most ? x + Math.abs(x) : most, value: x });
  });
  return element('div', { className: 'row' }, range, text);
}

// brief returns a computed real with the digits that fit its field.
const brief = word => problemWith(word) ? word : String(Number(Number(word).toPrecision(6)));

// usualRange guesses a slider's ends from an input's default. It leaves out zero where that
// is not the default, since a step of zero would never end.
function usualRange({ input: { kind, name, type }, base, inputs: { histogram } }) {
  if (type === 'real' && /iso|level|thresh|^black$|^white$/i.test(name) && histogram?.least < histogram?.greatest) return [histogram.least, histogram.greatest];
  const numbers = (base ?? []).map(Number).filter(Number.isFinite), largest = Math.max(0, ...numbers.map(Math.abs));
  const reach = kind === 'int' ? Math.max(2 * largest, 10) : largest > 0.1 && largest < 1 ? 1 : 2 * largest || 1;
  if (/colou?r|rgb/i.test(name)) return [0, largest <= 1 ? 1 : reach];
  if (numbers.length === 1 && numbers[0] > 0) return [kind === 'int' ? 1 : reach / 100, reach];
  return [kind === 'int' && numbers.every(x => x >= 0) ? 0 : -reach, reach];
}

// listArea edits all of an input's numbers as text. Check may find more that is wrong with them.
function listArea(control, check) {
  const { kind, isList, width, name, type } = control.input;
  const area = element('textarea', { rows: 4, ariaLabel: name, spellcheck: false });
  const problemWithWord = word => kind === 'bool'
    ? (/^(true|false)$/.test(word) ? '' : `"${word}" is not true or false`)
    : problemWith(word, { isWhole: kind === 'int', mayBeInfinite: !isList }); // on a command line, inf would end a list
  const problemWithCount = count => {
    if (!isList) return count === width ? '' : `A ${type} is ${width} values, and these are ${count}`;
    return count % width === 0 ? '' : `Each element is ${width} numbers, and these are ${count}`;
  };
  area.oninput = () => {
    const words = area.value.replaceAll(/[[\]{},]/g, ' ').trim().split(/\s+/);
    const problem = words.map(problemWithWord).find(Boolean) || problemWithCount(words.length) || check(words);
    mark(area, problem);
    if (!problem) control.set(words, area);
  };
  const endsElement = i => isList && width > 1 && i % width === width - 1;
  return control.field(area, () => put(area, control.words.map((word, i) => word + (endsElement(i) ? '\n' : ' ')).join('').trim()));
}

function colourPicker(control) {
  const picker = element('input', { type: 'color', ariaLabel: `${control.input.name} picker` });
  const white = () => Math.max(...control.base ?? []) > 4 ? 255 : 1;
  picker.oninput = () => control.set(rgbOf(picker.value).map(x => String(rounded(x * white(), 0.001))), picker);
  return control.field(picker, () => { picker.value = hexOf(control.numbers.map(x => x / white())); });
}
