// Text reaches the page only as properties and text nodes, never as markup.

export const byId = id => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

// showText wraps long lines, but not those of quoted source, whose carets must stay in place.
export function showText(id, text) {
  const node = byId(id), pieces = text.split(/((?:^ *\d* \| .*\n?)+)/m);
  node.hidden = !text;
  if (node.textContent !== text) node.replaceChildren(...pieces.map((piece, i) => element('div', { className: i % 2 ? 'quoted' : '' }, piece)));
}

// short returns a number with the digits that a hand can mean.
export const short = x => String(Number(x.toPrecision(5)));

// labelled returns some fields under a name and a description.
export function labelled(name, doc, ...fields) {
  const heading = element('div', { className: 'heading' }, element('b', {}, name), element('span', {}, doc));
  return element('div', { className: 'control', role: 'group', ariaLabel: name }, heading, ...fields);
}

// menu returns a select of [value, text] pairs.
export function menu(label, choices, chosen, choose) {
  const options = choices.map(([value, text]) => element('option', { value, selected: String(value) === String(chosen) }, text));
  return element('select', { ariaLabel: label, onchange: event => choose(event.target.value) }, ...options);
}
