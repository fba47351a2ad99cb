// Shows an output's picture in its true proportions, and what lies under the pointer.

import { byId } from './dom.js';
import { linesOn } from './report.js';
import { latest, post } from './server.js';

export class Picture {
  aspect = 1;
  pointer = null; // its last event, while it is over the stage and not dragging

  // Request returns the state of the controls.
  constructor(request) {
    Object.assign(this, { request, node: byId('picture') });
    for (const name of ['pointermove', 'pointerdown', 'pointerup', 'pointerleave']) {
      byId('stage').addEventListener(name, event => {
        this.pointer = name === 'pointerleave' || event.buttons ? null : event;
        this.probe();
      });
    }
  }

  // show takes a reply, which need not have a picture.
  show(reply) {
    this.reply = reply;
    this.node.hidden = !reply.picture;
    if (reply.picture) {
      const [across, down] = reply.plane.map(axis => reply.sizes[axis] * reply.spacing[axis]);
      this.aspect = across / down;
      this.node.style.setProperty('--aspect', this.aspect);
      this.node.src = `data:image/png;base64,${reply.picture}`;
      this.node.classList.toggle('coarse', reply.stride === 1 && Math.max(...reply.plane.map(axis => reply.sizes[axis])) <= 160);
    }
    this.probe();
  }

  // index is that of the voxel under the pointer, or null.
  get index() {
    if (!this.pointer || !this.reply?.picture) return null;
    const { plane, sizes, at } = this.reply, box = this.node.getBoundingClientRect(), index = [...at];
    const shares = [(this.pointer.clientX - box.left) / box.width, (this.pointer.clientY - box.top) / box.height];
    plane.forEach((axis, i) => { index[axis] = Math.floor(shares[i] * sizes[axis]); });
    return shares.every(share => share >= 0 && share < 1) ? index : null;
  }

  probe = latest(async () => {
    const { index } = this, voxel = index && await post('voxel', { ...this.request(), index });
    byId('readout').textContent = voxel?.values ? linesOn(voxel).join(' · ') : '';
  });
}
