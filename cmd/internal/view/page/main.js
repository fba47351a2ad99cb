// Joins the server's state, the controls and the replies to requests.

import { followCommand } from './command.js';
import { Display } from './display.js';
import { byId, showText } from './dom.js';
import { follow } from './gestures.js';
import { isHurried, watchHaste } from './haste.js';
import { Inputs } from './inputs.js';
import { Picture } from './picture.js';
import { Plot } from './plot.js';
import { Renderer } from './renderer.js';
import { restore } from './saved.js';
import { Scan } from './scan.js';
import { setBusy } from './server.js';
import { statusOf } from './status.js';

let state = { building: true }; // the server's
let connected = true;
let answer = {}; // to the last request
let drawn = null; // the last reply that had no error

// These wait for the server's first state.
let saved = null;
let inputs = null;
let display = null;

const request = () => ({ ...display.request, inputs: { ...inputs.sent(), ...inputs.camera?.corrections } });

const picture = new Picture(request);
const plot = new Plot(byId('points'));
const updateCommand = followCommand(() => state, request);
const renderer = new Renderer(() => {
  if (inputs.missing.length) throw new Error(`Give a value to ${inputs.missing.join(', ')}, for lack of a default.`);
  return request();
}, showReply);

function movable() {
  if (drawn?.sizes && !drawn.picture) return plot;
  return inputs?.camera?.isReady && (!drawn || drawn.picture) ? inputs.camera : null; // it may be the camera that makes runs fail
}
follow(byId('stage'), movable);
watchHaste(() => renderer.refine());

function ask() {
  renderer.ask(isHurried());
  if (!renderer.wantsDraft) updateCommand();
  showStatus();
}

function showReply(reply) {
  const corrections = () => JSON.stringify(inputs.camera?.corrections), before = corrections();
  answer = reply;
  inputs.takeComputed(reply.computed ?? {});
  if (corrections() !== before) ask(); // the run has computed an eye on the up axis, or has left that
  if (!reply.error) {
    drawn = reply;
    picture.show(reply);
    byId('points').hidden = !!reply.picture || !reply.sizes;
    document.querySelector('main').classList.toggle('textual', !reply.sizes); // there is nothing to draw
    if (reply.sizes && !reply.picture) plot.show(reply, saved);
    display.show(reply);
    if (inputs.lacksImages) inputs.askForImages();
  }
  if (!renderer.wantsDraft) updateCommand();
  showText('values', reply.values?.join('\n') ?? '');
  showText('printed', reply.printed ?? '');
  showMessages();
}

function showMessages() {
  const error = connected ? state.error || answer.error : 'diderot view has stopped.';
  showText('error', error ?? '');
  showText('warnings', [state.warnings, ...answer.warnings ?? []].filter(Boolean).join('\n'));
  byId('stage').classList.toggle('stale', !!error);
  byId('stage').classList.toggle('movable', !!movable());
  showStatus();
}

function showStatus() {
  const { elapsed } = renderer, write = (id, text) => { if (byId(id).textContent !== text) byId(id).textContent = text; };
  let text = drawn && !answer.error ? statusOf(drawn) : '', warning = movable()?.warning ?? '';
  if (!connected) {
    text = 'Stopped';
  } else if (state.building) {
    text = 'Building…';
    if (state.scan && !drawn) warning = 'Building the renderer…';
  } else if (elapsed > 300) {
    text = `Running for ${Math.floor(elapsed / 1000)} s…`;
    if (elapsed > 5000 && state.program?.hasSteps) warning = 'If the strands never end, set a limit on the steps';
  }
  write('status', text);
  write('hint', warning || (movable()?.hint ?? ''));
  byId('hint').classList.toggle('urgent', !!warning);
}
setInterval(showStatus, 200);

function takeState({ data }) {
  const old = state;
  state = JSON.parse(data);
  connected = true;
  if (!saved) {
    document.title = byId('file').textContent = state.file;
    saved = restore(state.key.join(' '));
    inputs = new Inputs(saved, ask, () => picture.aspect);
    display = new Display(saved, ask);
    if (state.scan) new Scan(state.scan, saved).open();
  }
  if (state.program && state.build !== old.build) {
    display.take(state.program);
    inputs.take(state.program.inputs);
    ask();
  }
  setBusy('building', state.building);
  showMessages();
}

// A browser has few connections for a host, so a hidden tab gives its own back.
let events = null;
function listen() {
  events?.close();
  if (document.hidden && state.file) return;
  events = Object.assign(new EventSource('events'), { onmessage: takeState, onerror: () => { connected = false; showMessages(); } });
}
setBusy('building', true);
document.onvisibilitychange = listen;
listen();
