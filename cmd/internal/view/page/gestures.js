// Turns the pointer and the keys into movements.

import { clamp } from './numbers.js';

// drag calls moved with each move of the pointer that has gone down, and how many pixels that has
// gone to the right and down. It calls ended when the pointer is let go.
export function drag(node, down, moved, ended = () => {}) {
  const listening = new AbortController(), on = (name, listener) => node.addEventListener(name, listener, { signal: listening.signal });
  const end = () => { listening.abort(); ended(); };
  let last = down;
  node.setPointerCapture(down.pointerId);
  on('pointermove', move => {
    const x = move.clientX - last.clientX, y = move.clientY - last.clientY;
    if (move.pointerId !== down.pointerId || !x && !y) return;
    last = move;
    if (move.buttons) moved(move, x, y);
    else end(); // it was let go elsewhere, while the node was out of the page
  });
  for (const name of ['pointerup', 'pointercancel']) on(name, end);
}

// scrolled returns how far a wheel has turned, in pixels. With Shift, browsers call that sideways.
export const scrolled = event => (event.deltaY || event.deltaX) * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);

export const zoomOf = event => Math.exp(-clamp(scrolled(event), -300, 300) / 1000);

// arrows has the way that each arrow key points, to the right and down.
export const arrows = new Map([['ArrowLeft', [-1, 0]], ['ArrowRight', [1, 0]], ['ArrowUp', [0, -1]], ['ArrowDown', [0, 1]]]);

export const zoomKeys = new Map([['+', 1.1], ['=', 1.1], ['-', 1 / 1.1]]);

// isShortcut reports whether a key is for the browser.
export const isShortcut = event => event.ctrlKey || event.metaKey || event.altKey;

// follow sends drags, scrolls and keys on a node to what target returns, unless that is null.
// Distances on the screen are shares of the node's height.
export function follow(node, target) {
  const isOnText = event => event.target.closest('pre');
  node.addEventListener('pointerdown', down => {
    if (!target() || down.button > 1 || isOnText(down)) return;
    drag(node, down, (move, x, y) => target()?.[move.shiftKey || down.button === 1 ? 'pan' : 'orbit'](x / node.clientHeight, y / node.clientHeight));
  });
  node.addEventListener('wheel', event => {
    if (!target() || isOnText(event)) return;
    event.preventDefault();
    target().zoom(zoomOf(event));
  }, { passive: false });
  node.addEventListener('keydown', event => {
    if (!target() || isShortcut(event) || isOnText(event)) return;
    if (arrows.has(event.key)) {
      target()[event.shiftKey ? 'pan' : 'orbit'](...arrows.get(event.key).map(x => x / 36)); // five degrees
    } else if (zoomKeys.has(event.key)) {
      target().zoom(zoomKeys.get(event.key));
    } else if (event.key === 'Home') {
      target().reset();
    } else {
      return;
    }
    event.preventDefault();
  });
}
