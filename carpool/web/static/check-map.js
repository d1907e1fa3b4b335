// The sites of a draft, on one canvas: a company by colour and number, a role by shape.
"use strict";

const OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
const NUMBERED_UP_TO = 150;
const NUMBERED_PX = 9;
const DOT_PX = 4;
const FRAMING = { padding: [56, 28], maxZoom: 17, animate: false };

/** Begins a path with a role's shape: a square for a pickup, a circle for a delivery, else a hexagon. */
function traceShape(context, role, x, y, radius) {
  context.beginPath();
  if (role === "pickup") context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  else if (role === "delivery") context.arc(x, y, radius, 0, 2 * Math.PI);
  else {
    for (let corner = 0; corner < 6; corner++) {
      const angle = (corner * Math.PI) / 3;
      context.lineTo(x + 1.15 * radius * Math.cos(angle), y + 1.15 * radius * Math.sin(angle));
    }
  }
  context.closePath();
}

/** A site's marker: numbered by company, a dot in a crowded view, or a cross if its row is faulty. */
const SiteMarker = L.CircleMarker.extend({
  _updatePath() {
    if (!this._renderer._drawing || this._empty()) return;
    const context = this._renderer._ctx, { x, y } = this._point, { site, company, view } = this.options;
    const dimmed = view.company !== null && view.company !== site.company;
    const numbered = site.faulty || (view.numbered && !dimmed);
    context.globalAlpha = dimmed ? 0.15 : 1;
    traceShape(context, site.role, x, y, numbered ? NUMBERED_PX : DOT_PX);
    context.fillStyle = site.faulty ? "#ffffff" : company.colour;
    context.fill();
    context.lineWidth = site.faulty ? 2.5 : 1;
    context.strokeStyle = site.faulty ? "#a4243b" : "#111820aa";
    context.stroke();
    if (!numbered) return;
    context.font = "600 10px system-ui, sans-serif";
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.fillStyle = site.faulty ? "#a4243b" : company.text_colour;
    context.fillText(site.faulty ? "✕" : site.company + 1, x, y + 0.5);
  },
});

/** The popup of a site's marker. It is built from elements, so that a name is never read as HTML. */
function sitePopup({ options: { site, company } }) {
  const box = document.createElement("div"), title = document.createElement("strong");
  title.textContent = site.name;
  box.append(title);
  const lines = [`${ROLE_NAMES[site.role]} for ${company.name}`, ...site.demands, site.source, site.at.join(", ")];
  for (const line of lines) box.append(document.createElement("br"), line);
  return box;
}

/** Draws the map of the sites, and connects the controls that use it. */
function showSites({ tiles, streets, has_addresses: hasAddresses, frame, companies, sites }) {
  const map = L.map("site-map", { preferCanvas: true, maxZoom: 19, zoomSnap: 0.25 });
  const reference = sites.find((site) => !site.faulty) ?? sites[0];
  for (const site of sites) site.drawnAt = unwrapped(site.at, reference.at[1]);
  const view = { company: null, numbered: false };
  const inFocus = () => sites.filter((site) => view.company === null || site.company === view.company);
  const fit = () => map.fitBounds([...frame, ...inFocus().map(({ drawnAt }) => drawnAt)], FRAMING);
  // Registered before the canvas listens, so that it paints with the new answer.
  map.on("moveend", () => {
    const bounds = map.getBounds();
    view.numbered = inFocus().filter(({ drawnAt }) => bounds.contains(drawnAt)).length <= NUMBERED_UP_TO;
  });
  fit();

  L.control.scale({ imperial: false }).addTo(map);
  // Without tiles, or where they fail, the server's own roads are the map.
  let hasStreets = !streets;
  const addStreets = () => {
    if (!hasStreets) showStreets(map, streets);
    hasStreets = true;
  };
  if (tiles) {
    // Leaflet throws on a placeholder that it does not know, such as {apikey}.
    const address = tiles.replace(/\{(?!(?:[xyzsr]|-y)\})[^}]*\}/g, encodeURIComponent);
    L.tileLayer(address, { maxZoom: 19, referrerPolicy: "origin", className: "tiles", attribution: OSM_CREDIT }).on("tileerror", addStreets).addTo(map);
  }
  const markers = sites.map(
    (site) => new SiteMarker(site.drawnAt, { radius: NUMBERED_PX + 1, site, company: companies[site.company], view }),
  );
  const places = connectPlaces(map, L.featureGroup(markers).bindPopup(sitePopup).addTo(map));
  if (places.length) map.fitBounds([...places, ...sites.map(({ drawnAt }) => drawnAt)], FRAMING);
  if (hasAddresses || !tiles) addStreets();
  if (hasAddresses && streets) connectAddresses(map);
  const raise = (wanted) => markers.filter(({ options }) => wanted(options.site)).forEach((m) => m.bringToFront());
  raise((site) => site.faulty);

  const buttons = document.querySelectorAll("button[data-company]");
  for (const button of buttons) {
    button.addEventListener("click", () => {
      const index = Number(button.dataset.company);
      view.company = view.company === index ? null : index;
      for (const other of buttons) other.setAttribute("aria-pressed", Number(other.dataset.company) === view.company);
      document.getElementById("map-status").textContent = view.company === null ? "" : `Showing ${companies[index].name}`;
      raise((site) => site.company === view.company);
      map.closePopup();
      fit();
      map.getContainer().scrollIntoView({ block: "nearest" });
    });
  }
}

const siteData = document.getElementById("site-data");
if (siteData) showSites(JSON.parse(siteData.textContent));
