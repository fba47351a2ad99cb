// The controls that choose what is shown of a result. They change view, and then call changed.

import { byId, element, labelled, menu, short } from './dom.js';

const axisName = axis => 'xyz'[axis] ?? `axis ${axis}`;

export class Display {
  constructor(view, changed) {
    this.view = view;
    this.set = fields => { Object.assign(view, fields); changed(); };
  }

  // show fits the controls to a frame, which may be null. It makes new ones only if
  // others are needed, so that a slider stays under the hand that holds it.
  show(program, frame) {
    const form = JSON.stringify([program.outputs, frame && [frame.output, frame.sizes, frame.components, frame.plane, !frame.picture]]);
    if (form !== this.form) {
      this.form = form;
      this.limit ??= this.limitControl();
      this.range ??= this.rangeControl();
      this.choices ??= element('div');
      this.choices.replaceChildren(...this.menus(program, frame));
      this.range.hidden = !frame?.picture;
      if (!byId('display').firstChild) byId('display').append(this.choices, this.range, this.limit);
      byId('slices').replaceChildren(...(frame?.picture ? this.sliders(frame) : []));
    }
    this.range.querySelectorAll('input').forEach((field, i) => { field.placeholder = frame?.picture ? short(frame.range[i]) : ''; });
  }

  menus(program, frame) {
    if (!frame) return [];
    const thick = [...frame.sizes.keys()].filter(axis => frame.sizes[axis] > 1);
    const planes = thick.flatMap(a => thick.filter(b => b > a).map(b => [[a, b], `${axisName(a)} across, ${axisName(b)} down`]));
    const components = Array.from({ length: frame.components }, (_, n) => [n, `component ${n}`]);
    if (frame.components > 1 && frame.components <= 4) components.unshift(['', 'all components']);
    return [
      ['output', program.outputs.map(name => [name, name]), program.outputs[frame.output], output => this.set({ output })],
      ['show as', frame.hasPicture && frame.components > 1 ? [[false, 'a picture'], [true, 'points']] : [], !frame.picture, text => this.set({ asPoints: text === 'true' })],
      ['component', frame.picture ? components : [], frame.component ?? '', text => this.set({ component: text === '' ? null : Number(text) })],
      ['plane', frame.picture ? planes : [], frame.plane, text => this.set({ plane: text.split(',').map(Number) })],
    ].filter(([, choices]) => choices.length > 1).map(entry => labelled(entry[0], '', menu(...entry)));
  }

  sliders(frame) {
    return [...frame.sizes.keys()].filter(axis => !frame.plane.includes(axis) && frame.sizes[axis] > 1).map(axis => {
      const ariaLabel = `${axisName(axis)} slice`;
      const fields = ['range', 'number'].map(type => element('input', { type, min: 0, max: frame.sizes[axis] - 1, value: frame.at[axis], ariaLabel }));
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
