// The line that says what is shown, and how long it took.

const time = seconds => seconds < 1 ? `${Math.ceil(1000 * seconds)} ms` : `${seconds.toFixed(1)} s`;

const share = (shown, all, what) => `${shown < all ? `${shown} of ` : ''}${all} ${what}`;

export function statusOf({ sizes, picture, stride, points = '', count, lengths, paths, seconds }) {
  const bytesPerPoint = 16; // in base 64
  if (!sizes) return `Done in ${time(seconds)}`;
  if (stride > 1) return `Draft at 1/${stride} in ${time(seconds)}`;
  if (picture) return `${sizes.join(' × ')} in ${time(seconds)}`;
  const shown = share(points.length / bytesPerPoint, count, 'points');
  return `${lengths ? `${share(lengths.length, paths, 'paths')}, ` : ''}${shown} in ${time(seconds)}`;
}
