// What a driver's phone remembers: the last sheet, its ticks, and the messages that are yet to be sent.

/** A short name for a text, so that no key holds a token or a stop. */
export function fingerprint(text) {
  let hash = 0;
  for (const letter of text) hash = (Math.imul(hash, 31) + letter.codePointAt(0)) | 0;
  return hash;
}

const PREFIX = "carpool-sheet-", KEY = PREFIX + fingerprint(location.hash);
// Other links' stops are forgotten after so long, unless a report of theirs still waits.
const KEPT_MS = 3 * 24 * 3600_000;

export const memory = { sheet: null, day: null, unsent: [], ticks: {}, saved: 0 };
try {
  for (const key of Object.keys(localStorage).filter((each) => each.startsWith(PREFIX))) {
    const stored = JSON.parse(localStorage.getItem(key));
    if (key === KEY) Object.assign(memory, stored);
    else if (!stored.unsent.length && stored.saved < Date.now() - KEPT_MS) localStorage.removeItem(key);
  }
} catch {
  // A browser that stores nothing still shows the sheet.
}

/** Stores the memory. Returns whether the browser took it. */
export function save() {
  try {
    localStorage.setItem(KEY, JSON.stringify({ ...memory, saved: Date.now() }));
    return true;
  } catch {
    return false;
  }
}
