// Talks to the server, and marks the page as busy while it waits for anything.

const awaited = new Set();

export function setBusy(cause, isBusy) {
  awaited[isBusy ? 'add' : 'delete'](cause);
  document.body.ariaBusy = awaited.size > 0;
}

// post returns the reply to a request: its JSON, its bytes, or an object with an error.
export async function post(path, request, signal) {
  try {
    const response = await fetch(path, { method: 'POST', body: JSON.stringify(request), signal });
    if (!response.ok) return { error: await response.text() };
    return await (response.headers.get('Content-Type') === 'application/json' ? response.json() : response.arrayBuffer());
  } catch (error) {
    return { error: error.message };
  }
}

// latest returns a function that does some work, but never twice at a time. Calls that come
// meanwhile share one more turn, so the work always ends on the latest state. Each resolves then.
export function latest(work) {
  let turns = null, isWanted = false;
  const takeTurns = async () => {
    setBusy(work, true);
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      turns = null;
      setBusy(work, false);
    }
  };
  return () => {
    isWanted = true;
    return turns ??= takeTurns();
  };
}
