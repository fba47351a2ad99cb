// The command that writes what the controls say, also while the picture is still on its way.

import { byId } from './dom.js';
import { latest, post } from './server.js';
import { commandLine } from './shell.js';

// followCommand returns a function that brings the command up to date. State returns the server's,
// and request that of the controls.
export function followCommand(state, request) {
  const button = byId('copy'), text = byId('command');
  let shownFor = null; // the request, as JSON
  const isCurrent = () => shownFor === JSON.stringify(request());
  const update = latest(async () => {
    const asked = JSON.stringify(request()), line = await post('line', request());
    if (line?.error) return;
    text.textContent = commandLine([...state().command, ...line ?? []], state().windows);
    shownFor = asked;
    button.disabled = false;
  });

  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text.textContent);
    } catch {
      getSelection().selectAllChildren(text);
      if (!document.execCommand('copy')) return 'Press Ctrl-C';
    }
    return 'Copied';
  };
  button.onclick = async () => {
    if (!isCurrent()) await update(); // only then, since some browsers allow no copy after a wait
    button.textContent = isCurrent() ? await copy() : 'The program does not answer';
    setTimeout(() => { button.textContent = 'Copy command'; }, 1500);
  };
  return update;
}
