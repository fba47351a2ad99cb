// Numbers, and the words that stand for them.

export const clamp = (x, least, most) => Math.min(most, Math.max(least, x));

// short returns a number with the digits that are read at a glance.
export const short = x => String(Number(x.toPrecision(5)));

// grainOf returns the power of ten that cuts a span into at least so many parts.
export const grainOf = (span, parts) => Number(`1e${Math.floor(Math.log10(span / parts) + 1e-9)}`) || 1;

// rounded returns the multiple of a power of ten that is nearest to x. Unlike short, it keeps
// values apart that lie close together and far from zero.
export const rounded = (x, grain) => Number((Math.round(x / grain) * grain).toPrecision(15));

// sum adds two decimals without the digits that binary rounding leaves: 0.1 + 0.2 is 0.3.
export const sum = (a, b) => rounded(a + b, grainOf(Math.max(Math.abs(a), Math.abs(b)), 1e12));

// problemWith says why a word is not a number of some kind, or returns ''.
export function problemWith(word, { isWhole = false, mayBeInfinite = false, least = -Infinity, most = Infinity } = {}) {
  if (word === '') return 'A number is needed';
  if (!isWhole && mayBeInfinite && /^([+-]?inf(inity)?|nan)$/i.test(word)) return '';
  if (isWhole && !/^[+-]?\d+$/.test(word)) return `"${word}" is not a whole number`;
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(word)) return `"${word}" is not a number`;
  if (!Number.isFinite(Number(word))) return `${word} is too large`;
  if (Number(word) < least) return `${word} is less than ${least}`;
  return Number(word) > most ? `${word} is more than ${most}` : '';
}

export const hexOf = rgb => '#' + rgb.map(x => Math.round(255 * clamp(x || 0, 0, 1)).toString(16).padStart(2, '0')).join('');

export const rgbOf = hex => hex.match(/\w\w/g).map(pair => parseInt(pair, 16) / 255);
