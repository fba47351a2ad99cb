// Sends requests to the server, one at a time. Aborting a request cancels its run.

// While runs take fewer milliseconds than this, a change lets the one under way finish.
// Otherwise a drag would show nothing until it paused.
const quick = 400;

export class Renderer {
  // Request returns the state of the controls. Show gets each reply.
  constructor(request, show) { Object.assign(this, { request, show }); }

  // elapsed is the age in milliseconds of the run under way, or null.
  get elapsed() { return this.run ? performance.now() - this.run.start : null; }

  ask() {
    const { run } = this;
    if (!run) return this.start();
    if (!run.outdated) setTimeout(() => run.abort.abort(), this.isSlow ? 0 : quick - this.elapsed);
    run.outdated = true;
  }

  async start() {
    const run = this.run = { start: performance.now(), abort: new AbortController() };
    const reply = await this.fetch(run.abort.signal);
    if (reply || this.elapsed > 2 * quick) this.isSlow = this.elapsed > quick;
    this.run = null;
    if (run.outdated) this.start();
    if (reply && !(run.outdated && reply.error)) this.show(reply);
  }

  async fetch(signal) {
    try {
      const response = await fetch('render', { method: 'POST', body: JSON.stringify(this.request()), signal });
      if (!response.ok) return { error: await response.text() };
      return await response.json();
    } catch (error) {
      return signal.aborted ? null : { error: error.message };
    }
  }
}
