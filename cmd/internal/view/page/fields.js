// Fields for numbers. One whose text cannot be taken keeps it, and is marked with the reason.

import { element } from './dom.js';
import { clamp, grainOf, problemWith, rounded, sum } from './numbers.js';

// mark says below a field's group what is wrong with the first of its fields that has a problem.
export function mark(field, problem) {
  field.ariaInvalid = problem !== '';
  field.title = problem;
  const group = field.closest('[role=group]'), first = group?.querySelector('[aria-invalid=true]');
  group?.querySelector(':scope > .problem')?.remove();
  if (first) group.append(element('p', { className: 'problem', role: 'alert' }, first.title));
}

// put gives a field a value from elsewhere, which replaces any bad one.
export function put(field, text) {
  if (field.value !== String(text)) field.value = text;
  if (field.ariaInvalid === 'true') mark(field, '');
}

// numberField calls take with each good word. Take may still refuse it, by returning a problem. The
// rules are those of problemWith, with isOptional if the field may be empty, and step, which gives
// what an arrow key adds. It is a text field, since the browser's own hides what was mistyped.
export function numberField(ariaLabel, rules, take) {
  const field = element('input', { type: 'text', ariaLabel, autocomplete: 'off', spellcheck: false });
  field.oninput = () => {
    const word = field.value.trim(), problem = word === '' && rules.isOptional ? '' : problemWith(word, rules);
    mark(field, problem || take(word) || '');
  };
  field.onkeydown = event => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key], x = Number(field.value || field.placeholder) || 0;
    if (!direction || field.value && problemWith(field.value.trim())) return;
    event.preventDefault();
    const step = (rules.isWhole ? 1 : rules.step()) * (event.shiftKey ? 10 : 1);
    field.value = clamp(sum(x, direction * step), rules.least ?? -Infinity, rules.most ?? Infinity);
    field.oninput();
  };
  return field;
}

// stepFor returns what an arrow key adds to a real that usually lies between two ends.
export const stepFor = ([least, most]) => grainOf(most - least, 50);

// slider calls take with a word that has only the digits that a hand can mean.
export function slider(ariaLabel, isWhole, take) {
  const node = element('input', { type: 'range', step: isWhole ? 1 : 'any', ariaLabel });
  const ends = () => [Number(node.min), Number(node.max)];
  node.oninput = () => { take(isWhole ? node.value : String(rounded(Number(node.value), grainOf(node.max - node.min, 1000)))); };
  node.onkeydown = event => { // browsers do not agree on the step of a real
    const direction = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 }[event.key];
    if (!direction || isWhole) return;
    event.preventDefault();
    node.value = Number(node.value) + direction * stepFor(ends()) * (event.shiftKey ? 10 : 1);
    node.oninput();
  };
  return node;
}

// indexFields returns a slider and a field for an index, and show, which sets both.
export function indexFields(label, size, take) {
  const taken = word => { take(Number(word)); };
  const range = Object.assign(slider(`${label} slider`, true, word => { put(text, word); taken(word); }), { min: 0, max: size - 1 });
  const text = numberField(label, { isWhole: true, least: 0, most: size - 1 }, word => { range.value = word; taken(word); });
  const show = index => {
    if (Number(range.value) !== index || text.value === '') put(text, index);
    range.value = index;
  };
  return { nodes: [range, text], show };
}
