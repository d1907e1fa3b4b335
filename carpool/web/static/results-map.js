// Fits the plan's own map page into the results page, which already shows most of its legend.

/** Resolves to a frame's window once the map in it is ready. */
function loaded(frame) {
  return new Promise((resolve) => {
    const check = () => frame.contentWindow.carpoolMap && resolve(frame.contentWindow);
    frame.addEventListener("load", check);
    check();
  });
}

/** Zooms a Leaflet map to all its layers. `L` is the frame's own Leaflet. */
function fitToRoutes(leaflet, L) {
  const bounds = L.latLngBounds([]);
  leaflet.eachLayer((layer) => bounds.extend(layer.getLatLng?.() ?? layer.getBounds?.()));
  leaflet.invalidateSize({ animate: false });
  leaflet.fitBounds(bounds, { paddingTopLeft: [32, 44], paddingBottomRight: [32, 32], maxZoom: 17, animate: false });
}

/** Restyles the map page in a frame, and fits it to the routes. Resolves to its `carpoolMap`. */
export async function embedMap(frame) {
  frame.classList.add("loading");
  const page = await loaded(frame);
  const styles = Object.assign(page.document.createElement("link"), { rel: "stylesheet", href: new URL("results-map.css", import.meta.url) });
  await new Promise((resolve) => {
    styles.onload = styles.onerror = resolve;
    page.document.head.append(styles);
  });
  fitToRoutes(page.carpoolMap.leaflet, page.L);
  frame.classList.remove("loading");
  return page.carpoolMap;
}
