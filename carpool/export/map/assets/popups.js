// What a click on a stop or a line shows.

const POPUP_OPTIONS = { minWidth: 220, maxWidth: 290, maxHeight: 280, autoPanPadding: [16, 16] };

function factList(facts) {
  const known = facts.filter(([, value]) => value);
  return element("dl", "", ...known.flatMap(([term, value]) => [element("dt", "", term), element("dd", "", value)]));
}

function stopCard(stop) {
  const arrival = stop.number === 1 ? "Start of the route" : `After ${km(stop.total_m)}, ${duration(stop.total_s)}`;
  const card = element(
    "section",
    "card",
    element("h3", "", badge(stop), element("span", "", stopName(stop))),
    factList([
      ["Company", stop.company.name],
      ["Task", ROLE_NAMES[stop.role]],
      ["Shared plan", `Truck ${stop.truck.id}, stop ${stop.number} of ${stop.truck.stops.length}`],
      ["Arrival", arrival],
      ["Driving alone", stop.alone_number && `Stop ${stop.alone_number}`],
      ["Site", stop.site_id],
      ["Shipment", stop.shipment],
      ["Street", stop.street],
      ...stop.extras,
    ]),
  );
  if (stop.note) card.append(element("p", "note", stop.note));
  return card;
}

function truckCard(truck) {
  const facts = [
    ["Route", `${km(truck.distance_m)}, ${duration(truck.duration_s)}, ${count(truck.stops.length, "stop")}`],
    ["Carries for", truck.companies.join(", ")],
  ];
  return element("section", "card", element("h3", "", `Truck ${truck.id}`), factList(facts));
}

function aloneCard(company) {
  const facts = [["Driving alone", km(company.alone_m)], ["Share of the plan", km(company.share_m)]];
  return element("section", "card", element("h3", "", company.name), factList(facts));
}
