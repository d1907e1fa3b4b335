// The routes on the roads. The chosen stop's route stands out, and a click on a stop chooses it.

const CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';

/** Sets up the editor's map. Returns the function that draws a state of the routes, and the chosen stop. */
export function editorMap(edits, tiles, choose) {
  // By route, its line on the roads; null while that is being fetched, when it is drawn straight.
  const { sites, trucks, streets } = edits.day, lines = new WeakMap();
  let shown;
  const map = L.map("map", { preferCanvas: true, maxZoom: 19, zoomSnap: 0.25 });
  map.fitBounds(sites.map(({ at }) => at), { padding: [16, 16], maxZoom: 17, animate: false });
  map.attributionControl.addAttribution(CREDIT);
  new Backdrop(streets).addTo(map);
  if (tiles && !UNKNOWN_PLACEHOLDER.test(tiles)) tileLayer(tiles).addTo(map);
  const drawn = L.layerGroup().addTo(map);

  function dot(route, row, style) {
    const marker = L.circleMarker(sites[row].at, { color: "#fff", weight: 1, fillOpacity: 1, ...style });
    marker.bindTooltip(() => element("span", "", `${sites[row].name} · ${route?.title ?? "Not served"}`));
    marker.on("click", () => choose({ route: route?.id ?? null, row })).addTo(drawn);
  }
  function line(route, style) {
    const { ends: [start, end], returns } = trucks[route.truck];
    const rows = [start, ...route.stops, end ?? (returns ? (start ?? route.stops[0]) : null)].filter((row) => row !== null);
    L.polyline(lines.get(route) ?? rows.map((row) => sites[row].at), { color: route.colour, interactive: false, ...style }).addTo(drawn);
  }

  async function fetchLines(routes) {
    for (const route of routes) lines.set(route, null);
    const packed = await edits.lines(routes).catch(() => null);
    if (!packed) return routes.forEach((route) => lines.delete(route));
    routes.forEach((route, index) => lines.set(route, unpackLines(packed[index])[0]));
    draw(...shown);
  }

  function draw({ routes, unserved }, chosen) {
    const own = routes.find(({ id }) => id === chosen?.route), others = routes.filter((route) => route !== own);
    drawn.clearLayers();
    for (const route of others) line(route, { weight: 1.5, opacity: own ? 0.2 : 0.55 });
    for (const route of others) for (const row of route.stops) dot(route, row, { radius: 3.5, fillColor: route.colour, fillOpacity: own ? 0.5 : 1 });
    for (const row of unserved) dot(null, row, { radius: 5, color: "#a4243b", weight: 2, fillColor: "#fff" });
    if (own) line(own, { weight: 3 });
    for (const row of own?.stops ?? []) dot(own, row, { radius: 5.5, fillColor: own.colour });
    if (!chosen) return;
    L.circleMarker(chosen.site.at, { radius: 10, color: "#e08a00", weight: 4, fill: false, interactive: false }).addTo(drawn);
  }

  return function show(state, chosen) {
    draw(...(shown = [state, chosen]));
    if (chosen) map.panInside(chosen.site.at, { padding: [20, 20], animate: false });
    const lacking = state.routes.filter((route) => !lines.has(route));
    if (lacking.length) fetchLines(lacking);
  };
}
