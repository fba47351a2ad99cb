// The controls that choose what is shown of a result. Each output has a view of its own.

import { byId, cells, element, labelled, menu, refill } from './dom.js';
import { indexFields, mark, numberField, put, stepFor } from './fields.js';
import { short } from './numbers.js';

const axisName = axis => 'xyz'[axis] ?? `axis ${axis}`;

export class Display {
  // Ask is called after the user has changed what is saved.
  constructor(saved, ask) {
    this.saved = saved;
    this.set = (target, fields) => { Object.assign(target, fields); saved.keep(); ask(); };
  }

  // request returns what the server needs to know of the views.
  get request() { return { limit: this.saved.limit, output: this.saved.output, views: this.saved.views }; }

  // take fits the controls to a new build.
  take(program) {
    if (this.saved.givenLimit !== program.limit) { // a new command line
      this.saved.givenLimit = this.saved.limit = program.limit;
      this.limit = this.form = null;
    }
    this.program = program;
    this.limit ??= this.limitControl();
    this.limit.hidden = !program.hasSteps;
    if (!this.form) this.show(null);
  }

  // show fits the controls to a reply, which may be null. It makes new ones only if
  // others are needed, so that a slider stays under the hand that holds it.
  show(reply) {
    const name = reply?.sizes && reply.name;
    const form = JSON.stringify(name ? [name, reply.choices, reply.sizes, reply.components, reply.component, reply.plane, !reply.picture, !reply.lengths] : []);
    if (form !== this.form) {
      const view = name && (this.saved.views[name] ??= {});
      this.form = form;
      this.range = reply?.picture ? this.rangeControl(view) : null;
      refill(byId('display'), [...name ? this.menus(reply, view) : [], ...this.range ? [this.range] : [], this.limit]);
      refill(byId('slices'), reply?.picture ? this.sliders(reply, view) : []);
    }
    this.range?.querySelectorAll('input').forEach((field, i) => { field.placeholder = short(reply.range[i]); });
  }

  menus(reply, view) {
    const thick = [...reply.sizes.keys()].filter(axis => reply.sizes[axis] > 1);
    const planes = thick.flatMap(a => thick.filter(b => b > a).map(b => [[a, b], `${axisName(a)} across, ${axisName(b)} down`]));
    const components = Array.from({ length: reply.picture ? reply.components : 0 }, (_, n) => [n, `component ${n}`]);
    if (components.length > 1 && components.length <= 4) components.unshift(['', 'all components']);
    const whole = reply.hasPaths ? 'lines' : reply.hasPicture && reply.components > 1 && 'a picture';
    return [
      ['output', reply.choices.map(name => [name, name]), reply.name, output => this.set(this.saved, { output })],
      ['show as', whole ? [[false, whole], [true, 'points']] : [], !!view.asPoints, text => this.set(view, { asPoints: text === 'true' })],
      ['component', components, reply.component ?? '', text => this.set(view, { component: text === '' ? null : Number(text), range: null })],
      ['plane', reply.picture ? planes : [], reply.plane, text => this.set(view, { plane: text.split(',').map(Number) })],
    ].filter(([, choices]) => choices.length > 1).map(entry => labelled(entry[0], '', menu(...entry)));
  }

  sliders(reply, view) {
    return [...reply.sizes.keys()].filter(axis => !reply.plane.includes(axis) && reply.sizes[axis] > 1).map(axis => {
      const label = `${axisName(axis)} slice`, { nodes, show } = indexFields(label, reply.sizes[axis], index => this.set(view, { at: { ...view.at, [axis]: index } }));
      show(reply.at[axis]);
      return element('div', { role: 'group' }, element('div', { className: 'row' }, label, ...nodes));
    });
  }

  rangeControl(view) {
    const ends = () => fields.map(field => Number(field.value || field.placeholder));
    const take = field => {
      const other = fields.find(each => each !== field);
      if (field.value.trim() && !other.value.trim()) put(other, other.placeholder); // both ends are then fixed, which should show
      if (!field.value.trim() && other.value.trim()) return 'Give both black and white, or neither';
      const [black, white] = ends();
      if (!Number.isFinite(black) || !Number.isFinite(white)) return ''; // the other field has its mark
      if (black === white && (field.value || other.value)) return 'Black and white must be different values';
      mark(other, '');
      return this.set(view, { range: field.value.trim() || other.value.trim() ? [black, white] : null });
    };
    const step = () => stepFor(fields.map(field => Number(field.placeholder)).sort((a, b) => a - b));
    const fields = ['black', 'white'].map((label, i) => Object.assign(numberField(label, { isOptional: true, step }, () => take(fields[i])), { value: view.range?.[i] ?? '' }));
    return labelled('range', 'the values of black and white', cells(2, ...fields));
  }

  limitControl() {
    const field = numberField('limit', { isWhole: true, isOptional: true, least: 0, most: 2 ** 31 - 1 }, word => this.set(this.saved, { limit: Number(word) }));
    return labelled('limit', 'stop after this many steps', cells(1, Object.assign(field, { placeholder: 'none', value: this.saved.limit || '' })));
  }
}
