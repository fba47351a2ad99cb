// The controls that choose what is shown of a result. They change view, and then call changed.

import { byId, element, labelled, menu, short } from './dom.js';

const axisName = axis => 'xyz'[axis] ?? `axis ${axis}`;

export class Display {
  constructor(view, changed) {
    this.view = view;
    this.set = fields => { Object.assign(view, fields); changed(); };
  }

  // show fits the controls to a reply, which may be null. It makes new ones only if
  // others are needed, so that a slider stays under the hand that holds it.
  show(program, reply) {
    const form = JSON.stringify([program.outputs, reply && [reply.output, reply.choices, reply.sizes, reply.components, reply.plane, !reply.picture]]);
    if (form !== this.form) {
      this.form = form;
      this.limit ??= this.limitControl();
      this.range ??= this.rangeControl();
      this.choices ??= element('div');
      this.choices.replaceChildren(...this.menus(program, reply));
      this.range.hidden = !reply?.picture;
      this.limit.hidden = !program.hasSteps;
      if (!byId('display').firstChild) byId('display').append(this.choices, this.range, this.limit);
      byId('slices').replaceChildren(...(reply?.picture ? this.sliders(reply) : []));
    }
    this.range.querySelectorAll('input').forEach((field, i) => { field.placeholder = reply?.picture ? short(reply.range[i]) : ''; });
  }

  menus(program, reply) {
    if (!reply?.sizes) return [];
    const thick = [...reply.sizes.keys()].filter(axis => reply.sizes[axis] > 1);
    const planes = thick.flatMap(a => thick.filter(b => b > a).map(b => [[a, b], `${axisName(a)} across, ${axisName(b)} down`]));
    const components = Array.from({ length: reply.components }, (_, n) => [n, `component ${n}`]);
    if (reply.components > 1 && reply.components <= 4) components.unshift(['', 'all components']);
    return [
      ['output', reply.choices.map(name => [name, name]), program.outputs[reply.output], output => this.set({ output })],
      ['show as', reply.hasPicture && reply.components > 1 ? [[false, 'a picture'], [true, 'points']] : [], !reply.picture, text => this.set({ asPoints: text === 'true' })],
      ['component', reply.picture ? components : [], reply.component ?? '', text => this.set({ component: text === '' ? null : Number(text) })],
      ['plane', reply.picture ? planes : [], reply.plane, text => this.set({ plane: text.split(',').map(Number) })],
    ].filter(([, choices]) => choices.length > 1).map(entry => labelled(entry[0], '', menu(...entry)));
  }

  sliders(reply) {
    return [...reply.sizes.keys()].filter(axis => !reply.plane.includes(axis) && reply.sizes[axis] > 1).map(axis => {
      const ariaLabel = `${axisName(axis)} slice`;
      const fields = ['range', 'number'].map(type => element('input', { type, min: 0, max: reply.sizes[axis] - 1, value: reply.at[axis], ariaLabel }));
      fields.forEach((field, i) => {
        field.oninput = () => {
          if (field.value === '' || !field.validity.valid) return;
          fields[1 - i].value = field.value;
          this.set({ at: { ...this.view.at, [axis]: Number(field.value) } });
        };
      });
      return element('div', { className: 'row' }, ariaLabel, ...fields);
    });
  }

  rangeControl() {
    const fields = ['black', 'white'].map((ariaLabel, i) => element('input', { type: 'number', step: 'any', ariaLabel, value: this.view.range?.[i] ?? '' }));
    const take = () => this.set({ range: fields.some(field => field.value) ? fields.map(field => Number(field.value || field.placeholder)) : null });
    const grid = element('div', { className: 'cells', oninput: take }, ...fields);
    grid.style.gridTemplateColumns = 'repeat(2, minmax(0, 1fr))';
    return labelled('range', 'the values of black and white', grid);
  }

  limitControl() {
    const field = element('input', { type: 'number', min: 0, max: 2 ** 31 - 1, placeholder: 'none', ariaLabel: 'limit', value: this.view.limit || '' });
    field.oninput = () => { if (field.validity.valid) this.set({ limit: Number(field.value) }); };
    return labelled('limit', 'stop after this many steps', element('div', { className: 'cells' }, field));
  }
}
