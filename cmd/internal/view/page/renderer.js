// Asks the server for pictures, one at a time: drafts while the user drags, and then one in full.
// Aborting a request cancels its run.

import { post, setBusy } from './server.js';

// While runs take fewer milliseconds than this, a change lets the one under way finish.
// Otherwise a drag would show nothing until it paused.
const quick = 400;

// After so many milliseconds with no change, a draft is drawn in full.
const pause = 250;

export class Renderer {
  isSlow = new Map(); // of drafts, under true, and of full runs
  lag = 0; // the milliseconds that drafts take beyond their runs, on the way and in the browser

  // Request returns the state of the controls, or throws why there can be no run. Show gets each reply.
  constructor(request, show) { Object.assign(this, { request, show }); }

  // elapsed is the age in milliseconds of the run under way, or null.
  get elapsed() { return this.run ? performance.now() - this.run.start : null; }

  ask(isHurried) {
    const { run } = this;
    this.wantsDraft = isHurried && !!this.hasDrafts;
    clearTimeout(this.refinement);
    if (this.wantsDraft) this.refinement = setTimeout(() => this.refine(), pause);
    setBusy(this, true);
    if (!run) {
      this.start();
    } else if (this.isSlow.get(run.isDraft) || this.wantsDraft && !run.isDraft) {
      run.isOutdated = true;
      run.abort.abort();
    } else if (!run.isOutdated) {
      run.isOutdated = true;
      setTimeout(() => run.abort.abort(), quick - this.elapsed);
    }
  }

  // refine follows a draft with the full picture.
  refine() { if (this.wantsDraft) this.ask(false); }

  async start() {
    const run = this.run = { start: performance.now(), abort: new AbortController(), isDraft: this.wantsDraft };
    const reply = await this.fetch(run), isCancelled = reply.error && run.abort.signal.aborted;
    if (!isCancelled || this.elapsed > 2 * quick) this.isSlow.set(run.isDraft, this.elapsed > quick);
    if (!reply.error) this.hasDrafts = reply.hasDrafts;
    if (reply.stride > 1) this.lag += (this.elapsed - 1000 * reply.seconds - this.lag) / 8;
    this.run = null;
    if (run.isOutdated) this.start();
    if (!(run.isOutdated && reply.error)) this.show(reply);
    setBusy(this, !!this.run || this.wantsDraft);
  }

  async fetch({ isDraft, abort }) {
    try {
      return await post('render', { ...this.request(), isDraft, lag: Math.round(this.lag) }, abort.signal);
    } catch (error) {
      return { error: error.message };
    }
  }
}
