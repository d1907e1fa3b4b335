// Fills the legend of panel.html and connects its switches to the scene.

function fillSummary(plan, stops) {
  const [shared, alone, unit] =
    plan.optimize === "time" ? [plan.driving_s, plan.alone_driving_s, duration] : [plan.distance_m, plan.alone_distance_m, km];
  const change = Math.abs(alone - shared);
  const texts = {
    scope: `${count(plan.companies.length, "company", "companies")} · ${count(stops.length, "stop")}`,
    saving: change ? `${percent(change, alone)} ${shared < alone ? "less" : "more"} driving` : "No saving",
    "saving-detail": change ? `${unit(change)} ${shared < alone ? "saved by sharing" : "more than driving alone"}` : "The same as driving alone",
    "shared-km": km(plan.distance_m),
    "shared-detail": `${count(plan.trucks.length, "truck")} · ${duration(plan.duration_s)}`,
    "alone-km": km(plan.alone_distance_m),
    "alone-detail": `${count(plan.alone_trucks, "truck")} · ${duration(plan.alone_duration_s)}`,
    quality: plan.quality ? `This plan's ${plan.optimize === "time" ? "driving time" : "distance"} is ${plan.quality}.` : "",
    "times-note": plan.duration_s > plan.driving_s ? "Times include service and waiting." : "",
    vehicle: plan.vehicle,
  };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  byId("saving").classList.toggle("none", shared >= alone);
  for (const role of Object.keys(ROLE_NAMES)) byId(`key-${role}`).hidden = !stops.some((stop) => stop.role === role);

  byId("rules").hidden = !plan.rules.length;
  byId("rules").append(...plan.rules.map((rule) => element("li", "", rule)));

  byId("warnings").hidden = !plan.warnings.length;
  byId("warnings").append(
    element("summary", "", count(plan.warnings.length, "warning")),
    ...plan.warnings.map((warning) => element("p", "", warning)),
  );
}

function connectViews(scene) {
  for (const [id, alone] of [["show-shared", false], ["show-alone", true]]) {
    byId(id).addEventListener("change", () => scene.update({ alone }));
    scene.changeListeners.push(() => (byId(id).checked = scene.alone === alone));
  }
}

function stopRow(scene, stop) {
  const text = element("span", "", stopName(stop), element("small", "", `${ROLE_NAMES[stop.role]} · ${stop.company.name}`));
  return button("stop", () => scene.focusStop(stop.truck.id, stop.number), badge(stop), text);
}

function truckRow(scene, truck) {
  const toggle = element("input");
  toggle.type = "checkbox";
  toggle.style.accentColor = truck.colour;
  toggle.setAttribute("aria-label", `Show truck ${truck.id}`);
  toggle.addEventListener("change", () => {
    scene.hiddenTrucks[toggle.checked ? "delete" : "add"](truck.id);
    scene.update();
  });
  scene.changeListeners.push(() => (toggle.checked = !scene.hiddenTrucks.has(truck.id)));

  const facts = [duration(truck.duration_s), count(truck.stops.length, "stop"), count(truck.companies.length, "company", "companies")];
  const schedule = [truck.hours, truck.peak_load && `up to ${truck.peak_load} on board`].filter(Boolean);
  const lines = [facts, schedule].map((line) => element("small", "", line.join(" · ")));
  const title = element("span", "title", `Truck ${truck.id}`, swatch("stroke", truck.colour), element("span", "figure", km(truck.distance_m)));
  const details = element("details", "", element("summary", "", title, ...lines));
  const listStops = () =>
    details.append(button("link", () => scene.frame([truck]), "Zoom to this route"), ...truck.stops.map((stop) => stopRow(scene, stop)));
  details.addEventListener("toggle", listStops, { once: true });
  return element("li", "", toggle, details);
}

function fillTrucks(scene, trucks) {
  byId("trucks").append(...trucks.map((truck) => truckRow(scene, truck)));
  const all = byId("all-trucks");
  all.hidden = trucks.length < 2;
  all.addEventListener("click", () => {
    scene.update({ hiddenTrucks: new Set(scene.hiddenTrucks.size ? [] : trucks.map((truck) => truck.id)) });
  });
  scene.changeListeners.push(() => (all.textContent = scene.hiddenTrucks.size ? "Show all" : "Hide all"));
}

function companyRow(scene, company) {
  const choose = () => scene.update({ chosenCompany: scene.chosenCompany === company ? null : company });
  const spread = company.trucks.length > 1 ? [element("small", "", `Trucks ${company.trucks.join(", ")}`)] : [];
  const name = button("company", choose, swatch("dot", company.colour), element("span", "", company.name, ...spread));
  scene.changeListeners.push(() => name.setAttribute("aria-pressed", scene.chosenCompany === company));
  const gain = company.alone_m - company.share_m;
  const saved = (gain < 0 ? "loses " : "") + percent(Math.abs(gain), company.alone_m);
  const figures = [kmFigure(company.alone_m), kmFigure(company.share_m), saved];
  return element("tr", "", element("th", "", name), ...figures.map((figure) => element("td", "", figure)));
}

function connectTiles(map, address) {
  if (!address || tilesWouldBeRefused(address)) return;
  const [unfilled] = address.match(UNKNOWN_PLACEHOLDER) ?? [];
  if (unfilled) {
    byId("tiles-fault").textContent = `No online tiles: their address has ${unfilled}. Put its value there instead.`;
    return;
  }
  const tiles = tileLayer(address).addTo(map), toggle = byId("show-tiles");
  toggle.parentElement.hidden = false;
  toggle.addEventListener("change", () => (toggle.checked ? tiles.addTo(map) : tiles.remove()));
}

/** On a phone the panel is a sheet under the map, which opens and folds. */
function connectSheet(map) {
  byId("fold").addEventListener("click", ({ currentTarget: fold }) => {
    const open = document.body.classList.toggle("unfolded");
    fold.setAttribute("aria-expanded", open);
    fold.textContent = open ? "Less" : "Details";
    byId("panel").scrollTop = 0;
    map.invalidateSize();
  });
}

function fillPanel(scene) {
  const { map, plan } = scene;
  fillSummary(plan, scene.stops);
  connectViews(scene);
  fillTrucks(scene, plan.trucks);
  byId("companies").append(...plan.companies.map((company) => companyRow(scene, company)));
  connectTiles(map, plan.tiles);
  connectSheet(map);
}
