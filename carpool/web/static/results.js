// Ties the stop list to the map beside it.
import { embedMap } from "./results-map.js";
import { connectFinder, connectKeys, markStop, revealStop } from "./results-stops.js";

connectFinder();
connectKeys();

const frame = document.getElementById("map");
const mapReady = embedMap(frame);
mapReady.then((map) => map.onStopClick(({ route, stop }) => revealStop(route, stop)));

document.getElementById("stop-list").addEventListener("click", async ({ target }) => {
  const stop = target.closest(".stop");
  if (!stop) return;
  markStop(stop);
  (await mapReady).focusStop(stop.closest("[data-route]").dataset.route, stop.dataset.stop);
  frame.scrollIntoView({ block: "nearest" });
});
