// What the user has set outlasts a new build and a reload of the page.

// restore returns what has been kept under a key, with a function that keeps it again.
export function restore(key) {
  let kept = null;
  try {
    kept = JSON.parse(sessionStorage.getItem(key));
  } catch { /* then the page starts afresh */ }
  const saved = { inputs: {}, views: {}, plots: {}, scan: {}, ...kept };
  // Names come from the user's program, so none may find what every object inherits.
  for (const table of ['views', 'plots']) saved[table] = Object.assign(Object.create(null), saved[table]);
  saved.keep = () => {
    try {
      sessionStorage.setItem(key, JSON.stringify(saved));
    } catch { /* then only a reload of the page loses the values */ }
  };
  return saved;
}
