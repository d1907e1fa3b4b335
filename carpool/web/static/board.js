// Keeps the live board fresh, and marks the trucks' progress on the plan's own map.
import { embedMap } from "./results-map.js";

const ASK_AGAIN_MS = 10_000;
const SIGNS = { done: ["✓", "#11703c"], failed: ["✕", "#a4243b"], late: ["!", "#b35c00"] };
const byId = (id) => document.getElementById(id);
const state = byId("state"), now = byId("now"), frame = byId("map");
// The server does not know the trucks' time zone, so the time is this browser's until one is typed.
let followsClock = !now?.value, shown = null, layer = null;

/** A round label for the map, a little beside its place so that it hides no stop. */
function label(place, text, colour, size) {
  const html = Object.assign(document.createElement("div"), { textContent: text });
  html.style.cssText = `height:100%;border:2px solid #fff;border-radius:${size}px;background:${colour};color:#fff;font:700 11px/${size - 4}px system-ui;text-align:center;box-sizing:border-box`;
  const { L } = frame.contentWindow, isTruck = text.length > 1;
  const icon = L.divIcon({ html: html.outerHTML, className: "progress", iconSize: [isTruck ? 60 : size, size], iconAnchor: isTruck ? [30, -8] : [-2, size + 2] });
  return L.marker(place, { icon, interactive: false, keyboard: false, zIndexOffset: isTruck ? 9000 : 5000 });
}

function markMap() {
  if (!layer || !byId("marks")) return;
  layer.clearLayers();
  for (const { id, colour, at, stops } of JSON.parse(byId("marks").textContent).trucks) {
    for (const [lat, lon, status] of stops) layer.addLayer(label([lat, lon], ...SIGNS[status], 17));
    layer.addLayer(label(at, `Truck ${id}`, colour, 22));
  }
}

async function refresh() {
  if (now && followsClock) now.value = new Date().toTimeString().slice(0, 5);
  const answer = await fetch(`${state.dataset.url}?${new URLSearchParams({ now: now?.value ?? "" })}`).catch(() => null);
  byId("offline").hidden = Boolean(answer?.ok);
  const html = answer?.ok ? await answer.text() : shown;
  if (html === shown) return;
  state.innerHTML = shown = html;
  markMap();
}

now?.addEventListener("input", () => {
  followsClock = false;
  refresh();
});
refresh();
setInterval(refresh, ASK_AGAIN_MS);
const { leaflet } = await embedMap(frame);
layer = frame.contentWindow.L.layerGroup().addTo(leaflet);
markMap();
