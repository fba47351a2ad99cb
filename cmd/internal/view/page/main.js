// Joins the server's state, the controls and the replies to requests.

import { findCamera } from './camera.js';
import { makeControls } from './controls.js';
import { Display } from './display.js';
import { byId, showText } from './dom.js';
import { follow } from './gestures.js';
import { Points } from './points.js';
import { Renderer } from './renderer.js';
import { commandLine } from './shell.js';

let state = { building: true }; // the server's
let connected = true;
let controls = [];
let camera = null;
let answer = {}; // to the last request
let drawn = null; // the last reply that had no error

// What the user has set outlasts a new build and a reload of the page.
let saved = null;
let display = null;

const points = new Points(byId('points'));
const renderer = new Renderer(request, showReply);
const movable = () => drawn?.sizes && (drawn.picture ? camera : points);
follow(byId('stage'), movable);

function request() {
  const missing = controls.filter(control => control.isMissing);
  if (missing.length) throw new Error(`Give a value to ${missing.map(control => control.input.name).join(', ')}, for lack of a default.`);
  const sent = controls.filter(control => control.isChanged || !control.input.words && control.input.kind === 'string');
  return { ...saved.view, inputs: Object.fromEntries(sent.map(control => [control.input.name, control.words])) };
}

const keyOf = input => `${input.type} ${input.name}`;

function changed() {
  for (const control of controls) saved.inputs[keyOf(control.input)] = control.isChanged ? { first: control.first, words: control.words } : undefined;
  try {
    sessionStorage.setItem(state.command.join(' '), JSON.stringify(saved));
  } catch { /* then only a reload of the page loses the values */ }
  renderer.ask();
  showStatus();
}

function restore() {
  try {
    saved = JSON.parse(sessionStorage.getItem(state.command.join(' ')));
  } catch { saved = null; }
  saved ??= { inputs: {}, view: {} };
}

function takeProgram(program) {
  const flags = { limit: program.limit, range: program.range };
  if (saved.flags !== JSON.stringify(flags)) { // a new command line
    Object.assign(saved.view, flags);
    saved.flags = JSON.stringify(flags);
  }
  byId('display').replaceChildren();
  display = new Display(saved.view, changed);
  controls = makeControls(program.inputs, changed);
  for (const control of controls) {
    // A new default in the source is the later word, so it wins.
    const kept = saved.inputs[keyOf(control.input)], { files, kind } = control.input;
    if (kept && String(kept.first) === String(control.first) && (kind !== 'file' || files?.includes(kept.words[0]))) control.show(kept.words);
  }
  camera = findCamera(controls);
  byId('inputs').replaceChildren(...(controls.length ? controls.map(control => control.node) : ['The program has none.']));
  display.show(program, drawn);
  changed();
}

function showReply(reply) {
  answer = reply;
  if (!reply.error) {
    drawn = reply;
    byId('picture').hidden = !reply.picture;
    byId('points').hidden = !!reply.picture || !reply.sizes;
    document.querySelector('main').classList.toggle('textual', !reply.sizes); // there is nothing to draw
    if (reply.picture) {
      byId('picture').src = `data:image/png;base64,${reply.picture}`;
      byId('picture').classList.toggle('coarse', Math.max(...reply.plane.map(axis => reply.sizes[axis])) <= 160);
    } else if (reply.sizes) {
      points.show(reply.points, reply.components);
    }
    byId('command').textContent = commandLine([...state.command, ...reply.line ?? []], state.windows);
    byId('copy').disabled = false;
    display.show(state.program, reply);
  }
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
  byId('hint').textContent = movable()?.hint ?? '';
  showStatus();
}

function showStatus() {
  const { elapsed } = renderer, time = seconds => seconds < 1 ? `${Math.ceil(1000 * seconds)} ms` : `${seconds.toFixed(1)} s`;
  let text = '';
  if (state.building) {
    text = 'Building…';
  } else if (elapsed > 300) {
    text = `Running for ${Math.floor(elapsed / 1000)} s…${elapsed > 5000 && state.program?.hasSteps ? ' If the strands never end, set a limit on the steps.' : ''}`;
  } else if (drawn && !answer.error && !drawn.sizes) {
    text = `Done in ${time(drawn.seconds)}`;
  } else if (drawn && !answer.error) {
    const shown = (drawn.points?.length ?? 0) / 16, some = shown < drawn.count ? `${shown} of ` : '';
    text = `${drawn.picture ? drawn.sizes.join(' × ') : `${some}${drawn.count} points`} in ${time(drawn.seconds)}`;
  }
  if (byId('status').textContent !== text) byId('status').textContent = text;
  document.body.ariaBusy = !!state.building || elapsed !== null;
}
setInterval(showStatus, 200);

byId('copy').onclick = async () => {
  let outcome = 'Copied';
  try {
    await navigator.clipboard.writeText(byId('command').textContent);
  } catch {
    getSelection().selectAllChildren(byId('command'));
    if (!document.execCommand('copy')) outcome = 'Press Ctrl-C';
  }
  byId('copy').textContent = outcome;
  setTimeout(() => { byId('copy').textContent = 'Copy command'; }, 1500);
};

function takeState({ data }) {
  const old = state;
  state = JSON.parse(data);
  connected = true;
  document.title = byId('file').textContent = state.file;
  if (String(state.command) !== String(old.command)) saved = drawn = null; // another program has the port
  if (state.program && state.build !== old.build) {
    if (!saved) restore();
    takeProgram(state.program);
  }
  showMessages();
}

// A browser has few connections for a host, so a hidden tab gives its own back.
let events = null;
function listen() {
  events?.close();
  if (document.hidden && state.file) return;
  events = Object.assign(new EventSource('events'), { onmessage: takeState, onerror: () => { connected = false; showMessages(); } });
}
document.onvisibilitychange = listen;
listen();
