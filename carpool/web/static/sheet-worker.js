// Keeps the driver's empty page and its scripts, so that it opens with no signal. It keeps no stop.

const CACHE = "carpool-sheet", PATIENCE_MS = 5000;
const FILES = ["../sheet", "app.css", "icon.svg", "confirm.js", "guest.js", "sheet.js", "sheet-memory.js", "next-stop.js", "next-stop.css"]
  .map((name) => new URL(name, location.href).href);

async function freshOrKept(url) {
  const cache = await caches.open(CACHE);
  const answer = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => null);
  if (answer?.ok) await cache.put(url, answer.clone());
  return answer?.ok ? answer : (await cache.match(url)) ?? answer ?? Response.error();
}

addEventListener("install", (event) => event.waitUntil(Promise.all(FILES.map(freshOrKept))));
addEventListener("fetch", (event) => {
  const [url] = event.request.url.split("#");
  if (FILES.includes(url)) event.respondWith(freshOrKept(url));
});
