// The day's report: the filters choose trips, and everything on the page is drawn from those.
"use strict";

const inChosenPlans = (row) => passes("district", row.district) && passes("stream", row.stream);

/** Each filter offers only what those before it leave. */
function chosenTrips() {
  const trucks = data.trucks.filter(inChosenPlans);
  offer(byId("truck"), [["", "All"], ...trucks.map((truck) => [truck.key, truck.label])]);
  const trips = trucks.filter((truck) => passes("truck", truck.key)).flatMap((truck) => truck.trips);
  offerAllOr(byId("trip"), distinct(trips.map((trip) => trip.trip)));
  return trips.filter((trip) => passes("trip", trip.trip));
}

function choose({ district = "", stream = "", truck = "" }) {
  Object.entries({ district, stream, truck: "", trip: "" }).forEach(([id, value]) => (byId(id).value = value));
  chosenTrips();
  byId("truck").value = truck;
  showDay();
  (truck ? byId("map").parentElement : byId("totals")).scrollIntoView({ block: "nearest" });
}

function chooseTruck(truck) {
  choose({ district: byId("district").value, stream: byId("stream").value, truck: truck.key });
}

function showTotals(trips) {
  const [cost, tonnes, km, co2] = ["total_cost", "tonnes", "km", "co2_t"].map((key) => sum(trips, key));
  const trucks = distinct(trips.map((trip) => trip.truck));
  const visits = trips.flatMap((trip) => trip.stops).filter((stop) => stop.kind === "site");
  const sites = distinct(visits.map((stop) => JSON.stringify([stop.site_stream ?? stop.trip.truck.stream, stop.location_id])));
  const kwh = sum(trips.filter((trip) => trip.truck.usable_kwh).flatMap((trip) => trip.stops), "kwh");
  const overtime = sum(trucks, "overtime_h");
  const percent = (share) => `${number(100 * share)} %`;
  showTiles([
    {
      id: "cost",
      label: "Total cost",
      value: number(cost),
      unit: data.currency,
      note: `${number(cost / tonnes, 2)} per tonne`,
    },
    {
      id: "tonnes",
      label: "Collected",
      value: about(trips.some((trip) => trip.estimated)) + number(tonnes, 1),
      unit: "t",
      note: `from ${countOf(sites.length, "site")}`,
    },
    {
      id: "trucks",
      label: "Trucks",
      value: number(trucks.length),
      note:
        `${percent(sum(trucks, "hours") / sum(trucks, "shift_h"))} of shift time used` +
        (overtime ? `, ${number(60 * overtime)} min of overtime` : ""),
    },
    {
      id: "trips",
      label: "Trips",
      value: number(trips.length),
      note: `${percent(tonnes / sum(trips, "capacity_t"))} full on average`,
    },
    { id: "km", label: "Distance", value: number(km), unit: "km", note: `${number(km / tonnes, 1)} km per tonne` },
    {
      id: "co2",
      label: "CO₂",
      value: number(co2 * 1000),
      unit: "kg",
      note: `${number((co2 * 1000) / tonnes, 1)} kg per tonne` + (kwh ? `, ${number(kwh)} kWh used` : ""),
    },
  ]);
}

function showCosts(trips) {
  const total = sum(trips, "total_cost");
  const parts = costPartsOf(trips).map((part) => ({ ...part, cost: sum(trips, part.key) }));
  const row = (part) =>
    tableRow([[colourKey(part.colour), part.label], number(part.cost, 2), `${number((100 * part.cost) / total)} %`]);
  byId("cost-parts").replaceChildren(
    element("tbody", {}, ...parts.map(row)),
    element("tfoot", {}, tableRow(["Total", number(total, 2), ""])),
  );
  drawChart(byId("cost-chart"), {
    type: "doughnut",
    data: {
      labels: parts.map((part) => part.label),
      datasets: [
        { data: parts.map((part) => part.cost), backgroundColor: parts.map((part) => part.colour), borderWidth: 1 },
      ],
    },
    options: {
      cutout: "62%",
      plugins: { tooltip: { callbacks: { label: (item) => ` ${number(item.raw, 2)} ${data.currency}` } } },
    },
  });
}

function showDay() {
  const trips = chosenTrips();
  const wholePlans = passes("truck", "") && passes("trip", "");
  byId("show-all").hidden = wholePlans && passes("district", "") && passes("stream", "");
  showTotals(trips);
  showCosts(trips);
  plannersDesk.show(trips); // first, since it changes the room that the map has
  routeMap.show(trips, wholePlans ? data.unserved.filter(inChosenPlans) : []);
  if (!passes("truck", "")) routeMap.fitSites(trips);
  showTimeline(trips, chooseTruck);
  showLoads(trips, chooseTruck);
  showOnBoard(trips, chooseTruck);
  showStops(trips, (stop) => routeMap.focus(stop));
}

const routeMap = new RouteMap(byId("map"), chooseTruck);
data.trucks.forEach(linkUp);
const plannersDesk = new Desk(routeMap);
printWhole(routeMap.map);
offerAllOr(byId("district"), distinct(data.plans.map((plan) => plan.district)));
offerAllOr(byId("stream"), distinct(data.plans.map((plan) => plan.stream)));
byId("stream").parentElement.hidden = byId("stream").length <= 2;
byId("filters").onchange = showDay;
byId("filters").onsubmit = (event) => event.preventDefault();
byId("show-all").onclick = () => choose({});
byId("districts")
  .querySelectorAll("button")
  .forEach((button, index) => (button.onclick = () => choose(data.plans[index])));
showDay();
