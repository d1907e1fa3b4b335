// The depot, where every route starts and ends.

function depotCard({ depot, trucks }) {
  const facts = [["Street", depot.street], ...trucks.map((truck) => [`Truck ${truck.id}`, truck.hours ?? truck.distance])];
  return element("section", "card", element("h3", "", "Depot"), factList(facts));
}

function showDepot(map, plan) {
  // It hangs below its point, since the flags of first stops rise above theirs.
  const icon = L.divIcon({ className: "depot", html: "Depot", iconSize: [48, 20], iconAnchor: [24, -7] });
  walkLines([plan.depot]).addTo(map);
  L.marker(plan.depot.at, { icon, title: "Depot" }).bindPopup(() => depotCard(plan), POPUP_OPTIONS).addTo(map);
}
