// Puts the driver's sheet in place of this page, keeps it the one in force, and keeps its ticks in the browser.
import { ask } from "./guest.js";

const ASK_AGAIN_MS = 30_000;
let shown = null;

/** A short name for a text, so that the browser need not store the stops themselves. */
function fingerprint(text) {
  let hash = 0;
  for (const letter of text) hash = (Math.imul(hash, 31) + letter.codePointAt(0)) | 0;
  return hash;
}

/** Restores the ticks of this very route, and stores each new one. */
function keepTicks() {
  const boxes = [...document.querySelectorAll("input[type=checkbox]")], main = document.querySelector("main");
  // Another link or route has another key, so a changed route starts with no ticks.
  const key = `carpool-ticks-${fingerprint(location.hash + main.textContent)}`;
  const ticks = localStorage.getItem(key) ?? "";
  boxes.forEach((box, index) => { box.checked = ticks[index] === "1"; });
  main.addEventListener("change", () => localStorage.setItem(key, boxes.map((box) => Number(box.checked)).join("")));
}

async function refresh() {
  const sheet = await ask("/api/sheet");
  if (!sheet || sheet === shown) return;
  shown = sheet;
  document.documentElement.replaceWith(new DOMParser().parseFromString(sheet, "text/html").documentElement);
  try {
    keepTicks();
  } catch {
    // A browser that stores nothing still shows the sheet.
  }
}

await refresh();
setInterval(refresh, ASK_AGAIN_MS);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
