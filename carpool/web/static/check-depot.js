// Keeps the depot's field and its marker on the check map in step.
"use strict";

function typedPosition(text) {
  const parts = text.split(",").map((part) => (part.trim() ? Number(part) : NaN));
  return parts.length === 2 && Math.abs(parts[0]) <= 90 && Math.abs(parts[1]) <= 180 ? L.latLng(parts) : null;
}

/** The same place within half a turn of a longitude, so that the 180th meridian does not part neighbours. */
function unwrapped(position, nearLng) {
  const { lat, lng } = L.latLng(position);
  return L.latLng(lat, lng - 360 * Math.round((lng - nearLng) / 360));
}

/** Returns the marker, which is on the map while the field holds a position. */
function connectDepot(map, siteMarkers) {
  const field = document.querySelector("input[name=depot]"), pick = document.getElementById("pick-depot");
  const status = document.getElementById("map-status");
  const icon = L.divIcon({ className: "depot", html: "Depot", iconSize: [48, 20], iconAnchor: [24, -7] });
  const marker = L.marker([0, 0], { icon, draggable: true, keyboard: false, title: "Drag to move the depot" });
  let picking = false;

  function showTyped() {
    const position = typedPosition(field.value);
    if (position) marker.setLatLng(unwrapped(position, map.getCenter().lng)).addTo(map);
    else marker.remove();
  }
  function setPicking(on) {
    picking = on;
    pick.setAttribute("aria-pressed", on);
    map.getContainer().classList.toggle("picking", on);
    status.textContent = on ? "Click where the depot is." : "";
  }
  function place(position) {
    const { lat, lng } = position.wrap();
    field.value = `${lat.toFixed(5)},${lng.toFixed(5)}`;
    showTyped();
    setPicking(false);
    status.textContent = `Depot at ${field.value}`;
  }

  pick.hidden = false;
  pick.addEventListener("click", () => {
    setPicking(!picking);
    if (picking) map.getContainer().parentElement.scrollIntoView({ block: "nearest" });
  });
  addEventListener("keydown", ({ key }) => picking && key === "Escape" && setPicking(false));
  map.on("click", ({ latlng }) => picking && place(latlng));
  // A site keeps its clicks from the map, and is a likely place for a depot.
  siteMarkers.on("click", ({ propagatedFrom: site }) => {
    if (!picking) return;
    map.closePopup();
    place(site.getLatLng());
  });
  marker.on("dragend", () => place(marker.getLatLng()));
  field.addEventListener("input", showTyped);
  field.addEventListener("change", () => map.hasLayer(marker) && map.panInside(marker.getLatLng(), { padding: [40, 40] }));
  showTyped();
  return marker;
}
