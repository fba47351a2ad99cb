// follow sends drags and scrolls on a node to what target returns, unless that is null.
export function follow(node, target) {
  const isOnText = event => event.target.closest('pre');
  node.onpointerdown = event => {
    if (!target() || event.button > 1 || isOnText(event)) return;
    let last = event;
    node.setPointerCapture(event.pointerId);
    node.onpointermove = move => {
      const x = (move.clientX - last.clientX) / node.clientHeight, y = (move.clientY - last.clientY) / node.clientHeight;
      if (move.pointerId !== event.pointerId || !x && !y) return;
      target()?.[move.shiftKey || event.button === 1 ? 'pan' : 'orbit'](x, y);
      last = move;
    };
  };
  node.onpointerup = node.onpointercancel = () => { node.onpointermove = null; };
  node.addEventListener('wheel', event => {
    if (!target() || isOnText(event)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    target().zoom(Math.exp(-Math.max(-300, Math.min(300, pixels)) / 1000));
  }, { passive: false });
}
