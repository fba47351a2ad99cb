// A scan with one axis, drawn as a curve.

import { element, figure, shape } from './dom.js';
import { arrows, drag, isShortcut } from './gestures.js';
import { clamp, short } from './numbers.js';
import { shareOf } from './report.js';

export class Profile {
  constructor(scan) {
    const { sizes } = scan.facts;
    Object.assign(this, { scan, size: Math.max(...sizes), axis: sizes.indexOf(Math.max(...sizes)) });
    this.curve = shape('path', { class: 'curve' });
    this.hair = element('div', { className: 'hair upright' });
    this.ends = ['top', 'bottom'].map(name => element('span', { className: `side ${name}` }));
    this.screen = element('div', { className: 'screen', tabIndex: 0, role: 'application', ariaLabel: 'profile view' }, figure(this.curve), this.hair, ...this.ends);
    this.node = element('section', { ariaLabel: 'profile' }, this.screen);

    const moveTo = index => scan.moveCursor({ [this.axis]: index });
    this.screen.onpointerdown = down => {
      moveTo(this.indexOf(down));
      drag(this.screen, down, move => moveTo(this.indexOf(move)));
    };
    this.screen.onpointermove = event => scan.point(() => scan.state.cursor.with(this.axis, this.indexOf(event)));
    this.screen.onpointerleave = () => scan.point(null);
    this.screen.onkeydown = event => { if (arrows.has(event.key) && !isShortcut(event)) moveTo(scan.state.cursor[this.axis] + arrows.get(event.key)[0]); };
  }

  indexOf(event) {
    const box = this.screen.getBoundingClientRect();
    return clamp(Math.floor(this.size * (event.clientX - box.left) / box.width), 0, this.size - 1);
  }

  update() {
    const { summary, state } = this.scan, { profile, histogram } = summary;
    this.hair.style.left = `${100 * (state.cursor[this.axis] + 0.5) / this.size}%`;
    if (summary === this.shown) return;
    this.shown = summary;
    const span = histogram?.least < histogram?.greatest ? [histogram.least, histogram.greatest] : histogram?.usual ?? [0, 1];
    const y = value => 0.94 - 0.88 * shareOf(value, span);
    // Each stretch is its least and its greatest value. One with no finite value leaves a gap.
    this.curve.setAttribute('d', profile.map((ends, n) => ends ? `${profile[n - 1] ? 'L' : 'M'}${(n + 0.5) / profile.length} ${y(ends[0])}V${y(ends[1])}` : '').join(''));
    span.toReversed().forEach((value, i) => { this.ends[i].textContent = short(value); });
  }
}
