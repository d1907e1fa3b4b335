// A driver's page: the sheet in force with the next stop above it. It works on with no signal.
import { refusalIn, send, showError } from "./guest.js";
import { NextStop } from "./next-stop.js";
import { fingerprint, memory, save } from "./sheet-memory.js";

const ASK_AGAIN_MS = 20_000, PATIENCE_MS = 15_000;
const panel = new NextStop(tell);
let shownSheet = null, trouble = "", isOnline = true, isKept = true, exchanges = Promise.resolve();

/** Restores the ticks of this very route, and stores each new one. A changed route starts with none. */
function keepTicks() {
  const main = document.querySelector("main"), boxes = [...main.querySelectorAll("input[type=checkbox]")];
  const key = fingerprint(main.textContent);
  boxes.forEach((box, index) => { box.checked = Boolean(memory.ticks[key]?.[index]); });
  main.addEventListener("change", () => {
    memory.ticks = { [key]: boxes.map((box) => box.checked) };
    save();
  });
}

function show() {
  if (!memory.sheet) return;
  if (memory.sheet !== shownSheet) {
    shownSheet = memory.sheet;
    document.documentElement.replaceWith(new DOMParser().parseFromString(shownSheet, "text/html").documentElement);
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href: new URL("next-stop.css", import.meta.url) }));
    document.querySelector("header").before(panel.element);
    keepTicks();
  }
  panel.show({ day: memory.day, unsent: memory.unsent, trouble, isOnline, isKept });
}

/** Queues a report or a confirmation. It is on the phone's disk before it is sent. */
function tell(message) {
  memory.unsent.push(message);
  trouble = "";
  isKept = save();
  show();
  exchange();
}

/** Sends a request that must not hang on a weak signal. Throws if it is worth trying again. */
async function request(path, options) {
  const answer = await send(path, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
  if (answer.status >= 500 || answer.status === 429) throw new Error(answer.statusText);
  return answer;
}

/** Sends what waits, in order, and fetches the route as it then stands. */
async function sendAndFetch() {
  const sent = [...memory.unsent];
  for (const { path, body } of sent) {
    const answer = await request(path, { method: "PUT", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
    if (!answer.ok) trouble = `A report was not taken. ${await refusalIn(answer)}`;
  }
  const [day, sheet] = await Promise.all([request("/api/sheet/stops"), request("/api/sheet")]);
  if (day.ok && sheet.ok) {
    Object.assign(memory, { day: await day.json(), sheet: await sheet.text() });
    // Only now, so that a stop never shows as open again in between. Sending twice does no harm.
    memory.unsent.splice(0, sent.length);
  } else {
    const refusal = await refusalIn(day.ok ? sheet : day);
    Object.assign(memory, { day: null, sheet: null, ticks: {} });
    save();
    if (shownSheet) return location.reload();
    return showError(refusal);
  }
  isKept = save();
}

/** Talks to the server, after any talk that is under way. */
function exchange() {
  exchanges = exchanges.then(async () => {
    isOnline = await sendAndFetch().then(() => true, () => false);
    if (!isOnline && !memory.sheet) showError("The server did not answer. Check your connection.");
    document.querySelector(".loading")?.remove();
    show();
  });
}

exchange();
// With a signal, a stored sheet is not shown until the server has said that the link still works.
setTimeout(show, 2000);
setInterval(exchange, ASK_AGAIN_MS);
addEventListener("online", exchange);
document.addEventListener("visibilitychange", () => document.hidden || exchange());
// A phone may drop this page while its navigation app is open. The worker brings it back with no signal.
navigator.serviceWorker?.register(new URL("sheet-worker.js", import.meta.url), { scope: location.pathname }).catch(() => null);
