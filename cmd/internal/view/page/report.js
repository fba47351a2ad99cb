// What the page says of an image, and of one voxel.

import { element, figure, shape } from './dom.js';
import { clamp, grainOf, rounded, short } from './numbers.js';

// reportOn returns an image's facts, and a chart of its histogram, which may be null. Counted says
// what that is of, and shapes are drawn over it.
export function reportOn(facts, histogram, counted, ...shapes) {
  const { sizes, components, samples, spacing, least, greatest, unit, frame } = facts;
  const grain = grainOf(Math.min(...spacing), 10), withUnit = text => `${text} ${unit}`.trim();
  const rows = [
    ['size', `${sizes.join(' × ')}, ${components > 1 ? `each ${components} × ` : ''}${samples}`],
    ['spacing', withUnit(spacing.map(x => Number(x.toPrecision(4))).join(' × '))],
    [`bounds${frame && ` (${frame})`}`, least.map((x, axis) => withUnit(`${'xyz'[axis] ?? axis} ${rounded(x, grain)} to ${rounded(greatest[axis], grain)}`)).join('\n')],
  ];
  const list = element('dl', { className: 'facts' }, ...rows.flatMap(([name, text]) => [element('dt', {}, name), element('dd', {}, text)]));
  if (!histogram) return [list, element('div', { className: 'ends' }, 'No value is finite')];
  const chart = element('div', { className: 'chart', role: 'img', ariaLabel: 'histogram', title: 'How often each value occurs, on a logarithmic scale' });
  chart.append(figure(shape('path', { class: 'bars', d: bars(histogram, spanOf(histogram)) }), ...shapes));
  const note = histogram.isRough ? `${counted}, from a sample` : counted;
  return [list, chart, element('div', { className: 'ends' }, ...[short(histogram.least), note, short(histogram.greatest)].map(text => element('span', {}, text)))];
}

// spanOf returns the outer edges of a histogram's bins.
export const spanOf = ({ from, width, counts }) => [from, from + width * counts.length];

// shareOf returns where x lies in a span, from 0 to 1. It stays near enough for a drawing to clip it.
export const shareOf = (x, [from, to]) => clamp((x - from) / (to - from) || 0, -1000, 1000);

// bars returns the outline of a histogram, for a figure that shows a span of values. Heights are
// logarithmic, since a scan is mostly background.
export function bars({ from, width, counts }, span) {
  const tallest = Math.log1p(Math.max(...counts)), edge = bin => shareOf(from + bin * width, span);
  return `M${edge(0)} 1${counts.map((count, bin) => `V${1 - 0.95 * Math.log1p(count) / tallest}H${edge(bin + 1)}`).join('')}V1Z`;
}

// linesOn returns what is said of a voxel.
export function linesOn({ index, position, spacing, unit, frame, values, norm }) {
  const number = word => word.includes('.') ? String(Number(Number(word).toPrecision(values?.length > 4 ? 4 : 7))) : word;
  const tuple = words => words.length > 1 ? `(${words.join(', ')})` : words[0];
  const grain = grainOf(spacing, 50);
  return [
    `index ${tuple(index)}`,
    ...position ? [`${frame || 'position'} ${tuple(position.map(x => rounded(x, grain)))} ${unit}`.trim()] : [],
    ...norm ? [`norm ${norm}`] : [],
    ...values ? [`value ${tuple(values.map(number))}`] : [],
  ];
}
