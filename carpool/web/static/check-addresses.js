// Keeps each address of the check page and its pin in step. Its field holds the place that the form will send.
"use strict";

const CLOSE_UP = { padding: [50, 50], maxZoom: 17, animate: false };

/** Connects the list of addresses to the map, on which their pins can be placed and dragged. */
function connectAddresses(map) {
  const status = document.getElementById("map-status"), container = map.getContainer();
  const letters = L.layerGroup().addTo(map), pins = new Map();
  const fieldOf = (item) => item.querySelector(".pin-field input");
  const choicesOf = (item) => [...item.querySelectorAll("input[type=radio]")];
  const positionOf = (value) => {
    const position = value ? positionIn([{ value }]) : null;
    return position && unwrapped(position, map.getCenter().lng);
  };
  const placeOf = (item) => positionOf(fieldOf(item).value || (item.matches(".pinned") ? "" : item.dataset.place));
  let current = null;

  /** Updates an address's item and its pin from its field. */
  function draw(item) {
    const isSettled = Boolean(positionOf(fieldOf(item).value));
    item.classList.toggle("settled", isSettled);
    item.querySelector("[data-clear]").hidden = !fieldOf(item).value;
    // The address in hand always has a pin to drag, if only from the middle of the view.
    const position = placeOf(item) ?? (item === current ? (pins.get(item)?.getLatLng() ?? map.getCenter()) : null);
    pins.get(item)?.remove();
    pins.delete(item);
    if (!position || !(item === current || item.matches(".doubtful, .settled:not(.pinned)"))) return;
    const className = `pin ${item.className}${item === current ? " current" : ""}`;
    const icon = L.divIcon({ className, iconSize: [26, 32], iconAnchor: [13, 32] });
    const title = `${item.dataset.address}. Drag to move it`;
    const pin = L.marker(position, { icon, title, draggable: true, autoPan: true, keyboard: false, zIndexOffset: item === current ? 1000 : 0 });
    pin.on("dragend", () => movePin(item, pin.getLatLng()));
    pin.on("click", () => select(item));
    pins.set(item, pin.addTo(map));
  }
  /** Writes a position into an address's field, and selects the address. */
  function movePin(item, position) {
    const { lat, lng } = position.wrap();
    fieldOf(item).value = `${lat.toFixed(6)}, ${lng.toFixed(6)}`;
    for (const choice of choicesOf(item)) choice.checked = false;
    select(item);
  }
  /** Makes an address the one being placed, and shows its candidates on the map; null for none. */
  function select(item) {
    const earlier = current;
    current = item;
    for (const each of [earlier, item].filter(Boolean)) {
      each.setAttribute("aria-current", each === item);
      draw(each);
    }
    container.classList.toggle("placing", Boolean(item));
    letters.clearLayers();
    status.textContent = "";
    if (!item) return;
    const list = item.parentElement;
    list.scrollTop += item.getBoundingClientRect().top - list.getBoundingClientRect().top;
    status.textContent = item.matches(".settled:not(.pinned)")
      ? `${item.dataset.address} is placed. Apply the changes to keep it.`
      : `${item.dataset.address}: drag the pin, click its place, or use the arrow keys and Enter.`;
    // That line takes its room from the map.
    map.invalidateSize({ animate: false });
    for (const choice of choicesOf(item)) {
      const icon = L.divIcon({ className: "letter", html: choice.labels[0].querySelector(".letter").textContent, iconSize: [20, 20], iconAnchor: [10, 0] });
      L.marker(positionOf(choice.value), { icon, keyboard: false }).on("click", () => choice.click()).addTo(letters);
    }
  }
  function zoomTo(positions) {
    if (positions.length) map.fitBounds(positions, CLOSE_UP);
  }

  for (const item of document.querySelectorAll("[data-address]")) {
    const field = fieldOf(item), show = item.querySelector("[data-show]");
    show.hidden = false;
    show.addEventListener("click", () => {
      const place = placeOf(item);
      zoomTo(place ? [place] : choicesOf(item).map(({ value }) => positionOf(value)));
      select(item);
      container.parentElement.scrollIntoView({ block: "nearest" });
      container.focus({ preventScroll: true });
    });
    item.querySelector("[data-clear]").addEventListener("click", () => {
      field.value = "";
      for (const choice of choicesOf(item)) choice.checked = false;
      draw(item);
      select(null);
      field.focus();
    });
    item.addEventListener("change", ({ target }) => {
      if (target !== field) field.value = target.value;
      zoomTo([placeOf(item)].filter(Boolean));
      select(item);
    });
    draw(item);
  }
  // Picking a depot or a base takes the map over.
  addEventListener("click", ({ target }) => current && target.closest?.("button[data-pick]") && select(null), true);
  // A double click zooms, and so takes back what its first click did.
  let takeBack = null;
  map.on("click", ({ latlng, originalEvent }) => {
    if (!current || originalEvent.detail > 1) return;
    const item = current, typed = fieldOf(item).value, chosen = choicesOf(item).find(({ checked }) => checked);
    takeBack = () => {
      fieldOf(item).value = typed;
      if (chosen) chosen.checked = true;
      select(item);
    };
    movePin(item, latlng);
  });
  container.addEventListener("mousedown", ({ detail }) => {
    if (detail === 2) takeBack?.();
    takeBack = null;
  }, true);
  // A download saves the pins and leaves the page as it is, which must then tell any change from those.
  addEventListener("submit", ({ submitter }) => submitter?.value === "download" && setTimeout(() => {
    for (const item of document.querySelectorAll("[data-address]")) item.querySelector("[type=hidden]").value = fieldOf(item).value;
  }));
  container.addEventListener("keydown", (event) => {
    if (!current || event.target !== container || !["Enter", "Escape"].includes(event.key)) return;
    event.preventDefault();
    const item = current;
    if (event.key === "Enter") movePin(item, map.getCenter());
    else select(null);
    item.querySelector("[data-show]").focus({ preventScroll: true });
  });
}
