// Knows whether a change is one of a stream, as in a drag, a scroll or a held key.

let isHeld = false;
let streaming = null; // the last event, if it was one of a stream with no end of its own

export const isHurried = () => isHeld || !!streaming && streaming.eventPhase !== Event.NONE;

// watchHaste calls released whenever a drag ends.
export function watchHaste(released) {
  const on = (name, listener) => addEventListener(name, listener, { capture: true, passive: true });
  on('pointerdown', event => { isHeld = !!event.target.closest?.('.draggable, input[type=range]'); });
  for (const name of ['pointerup', 'pointercancel', 'blur']) {
    on(name, event => {
      if (name === 'blur' && event.target !== window) return;
      isHeld = false;
      released();
    });
  }
  on('wheel', event => { streaming = event; });
  on('keydown', event => { streaming = event.repeat ? event : null; });
  on('input', event => { if (event.target.type === 'color') streaming = event; });
}
