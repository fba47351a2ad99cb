// Text reaches the page only as properties and text nodes, never as markup.

export const byId = id => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function shape(tag, attributes = {}, ...children) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// figure returns a drawing that fills its place. Its coordinates go from 0 to 1, to the right and down.
export const figure = (...shapes) => shape('svg', { viewBox: '0 0 1 1', preserveAspectRatio: 'none', 'aria-hidden': true }, ...shapes);

// showText wraps long lines, but not those of quoted source, whose carets must stay in place.
export function showText(id, text) {
  const node = byId(id), pieces = text.split(/((?:^ *\d* \| .*\n?)+)/m);
  node.hidden = !text;
  if (node.textContent !== text) node.replaceChildren(...pieces.map((piece, i) => element('div', { className: i % 2 ? 'quoted' : '' }, piece)));
}

// labelled returns some fields under a name and a description.
export function labelled(name, doc, ...fields) {
  const heading = element('div', { className: 'heading' }, element('b', {}, name), element('span', {}, doc));
  return element('div', { className: 'control', role: 'group', ariaLabel: name }, heading, ...fields);
}

// cells returns a grid of fields.
export function cells(columns, ...fields) {
  const grid = element('div', { className: 'cells' }, ...fields);
  grid.style.setProperty('--columns', columns);
  return grid;
}

// menu returns a select of [value, text] pairs.
export function menu(label, choices, chosen, choose) {
  const options = choices.map(([value, text]) => element('option', { value, selected: String(value) === String(chosen) }, text));
  return element('select', { ariaLabel: label, onchange: event => choose(event.target.value) }, ...options);
}

// refill gives a node other children. If the focus was among the old ones, it goes to the field
// with the same label, and so does the caret.
export function refill(node, children) {
  if (children.length === node.childNodes.length && children.every((child, i) => child === node.childNodes[i])) return;
  const held = document.activeElement, hadFocus = node.contains(held), { selectionStart, selectionEnd } = held ?? {};
  node.replaceChildren(...children);
  if (!hadFocus) return;
  const heir = held.isConnected ? held : [...node.querySelectorAll(held.tagName)].find(field => field.ariaLabel === held.ariaLabel);
  heir?.focus({ preventScroll: true });
  if (Number.isInteger(selectionStart) && Number.isInteger(heir?.selectionStart)) heir.setSelectionRange(selectionStart, selectionEnd);
}
