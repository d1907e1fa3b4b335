// Places that are no stop: the bases at which trucks start, reload and end, and the orders left out.

function baseCard(base, trucks) {
  const own = trucks.filter((truck) => base.trucks.includes(truck.id));
  const facts = [["Street", base.street], ...own.map((truck) => [truck.title, truck.hours ?? truck.distance])];
  return element("section", "card", element("h3", "", base.name), factList(facts));
}

function showBases(map, { bases, trucks }) {
  walkLines(bases).addTo(map);
  return bases.map((base) => {
    // It hangs below its point and any stop there, since the flags of first stops rise above theirs.
    const icon = L.divIcon({ className: "depot", html: element("span", "", base.label), iconSize: [48, 20], iconAnchor: [24, -14] });
    return L.marker(base.at, { icon, title: base.name }).bindPopup(() => baseCard(base, trucks), POPUP_OPTIONS).addTo(map);
  });
}

function unservedCard(order) {
  const facts = [["Company", order.company], ["Site", order.site_id], ["Part", order.part]];
  return element("section", "card", element("h3", "", `Not served: ${stopName(order)}`), factList(facts), element("p", "note", order.reason));
}

function showUnserved(map, { unserved }) {
  const addresses = new Map();
  for (const order of unserved) addresses.set(addressKey(order), [...(addresses.get(addressKey(order)) ?? []), order]);
  return [...addresses.values()].map((orders) => {
    const icon = L.divIcon({ className: "unserved", html: "✕", iconSize: [20, 20], iconAnchor: [10, 10] });
    const marker = L.marker(orders[0].at, { icon, title: `Not served: ${orders.map(stopName).join(", ")}` });
    marker.bindPopup(() => element("div", "", ...orders.map(unservedCard)), POPUP_OPTIONS).addTo(map);
    for (const order of orders) order.marker = marker;
    return marker;
  });
}

function unservedRow(map, order) {
  const show = () => {
    map.setView(order.at, Math.max(map.getZoom(), 16), { animate: false });
    order.marker.openPopup();
  };
  return button("", show, element("b", "", stopName(order)), ` (${order.company}): ${order.reason}`);
}
