// A small chart per truck of its load along the route, and the list of one truck's stops.
"use strict";

// Charts are drawn as they scroll into view, since a large fleet has hundreds.
const undrawn = new Map();
const loadObserver = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawLoad(entry.target)),
  { rootMargin: "300px" },
);
addEventListener("beforeprint", () => [...undrawn.keys()].forEach(drawLoad));

function drawWhenSeen(canvas, config) {
  undrawn.set(canvas, config);
  loadObserver.observe(canvas);
}

function drawLoad(canvas) {
  if (undrawn.has(canvas)) drawChart(canvas, undrawn.get(canvas)());
  undrawn.delete(canvas);
  loadObserver.unobserve(canvas);
}

function showLoads(trips, onTruck) {
  for (const canvas of byId("loads").querySelectorAll("canvas")) Chart.getChart(canvas)?.destroy();
  loadObserver.disconnect();
  undrawn.clear();
  const trucks = distinct(trips.map((trip) => trip.truck));
  const card = (truck) =>
    loadCard(
      truck,
      trips.filter((trip) => trip.truck === truck),
      trucks.length === 1,
      onTruck,
    );
  byId("loads").replaceChildren(...trucks.map(card));
}

function loadCard(truck, trips, alone, onTruck) {
  const canvas = element("canvas", { role: "img", ariaLabel: `Load of ${truck.label}` });
  drawWhenSeen(canvas, () => loadChart(trips, (trip) => (alone ? tripColour(trip) : truck.colour)));
  const file = `${data.date}/${encodeURIComponent(truck.file)}`;
  const tonnes = about(trips.some((trip) => trip.estimated)) + number(sum(trips, "tonnes"), 1);
  return element(
    "article",
    {},
    element(
      "h3",
      {},
      colourKey(truck.colour),
      linkButton(truck.vehicle_id, () => onTruck(truck)),
      element("small", {}, truck.plan),
    ),
    element(
      "p",
      {},
      element("span", {}, `${tonnes} t · ${number(sum(trips, "km"))} km`),
      element("a", { href: `${file}.html` }, "Sheet"),
      element("a", { href: `${file}.gpx`, download: "" }, "GPX"),
    ),
    element("div", { className: "chart" }, canvas),
  );
}

function loadChart(trips, colourOf) {
  const startKm = ({ stops: [first] }) => first.km - first.leg_km - (first.along_km ?? 0);
  const [min, max] = [startKm(trips[0]), trips.at(-1).stops.at(-1).km];
  // A trip may end at a charger, or at a station that takes only some of the load. The next one then starts loaded.
  const all = trips[0].truck.trips;
  const startT = (trip) => all[all.indexOf(trip) - 1]?.stops.at(-1).load_t ?? 0;
  const holdsT = (trip) => trip.truck.holds_t ?? all.slice(all.indexOf(trip)).find((it) => it.capacity_t)?.capacity_t;
  const full = Math.max(...trips.map((trip) => holdsT(trip) ?? 0));
  const loads = trips.map((trip) => ({
    data: [{ x: startKm(trip), y: startT(trip) }, ...trip.stops.map((stop) => ({ x: stop.km, y: stop.load_t, stop }))],
    borderColor: colourOf(trip),
    backgroundColor: `${colourOf(trip)}30`,
    stepped: "before",
    fill: true,
  }));
  const capacity = {
    // In a pool, each trip may lift a stream of another density.
    data: trips.flatMap((trip) => [startKm(trip), trip.stops.at(-1).km].map((x) => ({ x, y: holdsT(trip) }))),
    borderColor: "#8a9896",
    borderDash: [4, 3],
    borderWidth: 1,
  };
  const label = ({ stop }) => `${stop.arrives}, ${about(stop.trip.estimated)}${number(stop.load_t, 2)} t on board`;
  return stopsChart([...loads, capacity], { min, max }, full, label);
}

/** Lines through points that may have a `stop`, which the tooltip then names. */
function stopsChart(datasets, { min, max }, full, label) {
  return {
    type: "line",
    data: { datasets },
    options: {
      elements: { point: { radius: 0 }, line: { borderWidth: 1.5 } },
      interaction: { mode: "nearest", axis: "x", intersect: false },
      scales: {
        x: {
          type: "linear",
          min,
          max,
          grid: { display: false },
          ticks: { includeBounds: false, maxRotation: 0, maxTicksLimit: 8, font: { size: 10 } },
        },
        y: { min: 0, max: full * 1.08, ticks: { includeBounds: false, maxTicksLimit: 4, font: { size: 10 } } },
      },
      plugins: {
        tooltip: {
          displayColors: false,
          filter: (item, _, items) => item === items.find(({ raw }) => raw.stop),
          callbacks: {
            title: (items) => items.map(({ raw }) => stopTitle(raw.stop)),
            label: ({ raw }) => label(raw),
          },
        },
      },
    },
  };
}

function stopTitle(stop) {
  const tipped = stop.loads_t && stop.tipped ? `${stop.tipped.replaceAll("|", " and ")} ` : "";
  const station = stop.only_charges ? "Charge at " : `Tip ${tipped}at `;
  return { site: "", station, break: "Break at ", depot: "Depot " }[stop.kind] + (stop.name ?? stop.location_id);
}

function stopNotes({ name, location_id, opening_hours, priority, site_district, site_stream, moved_from, ...stop }) {
  const notes = [name && location_id, opening_hours && `open ${opening_hours}`, priority && `priority ${priority}`];
  notes.push(stop.notes, stop.gained);
  if (site_district) notes.push(planLabel(site_district, site_stream));
  if (stop.charge_kwh > stop.arrival_kwh + 0.01) notes.push(`charges to ${chargeText(stop.trip.truck, stop.charge_kwh)}`);
  if (moved_from) notes.push(`from ${moved_from}`);
  return notes.filter(Boolean).join(" · ");
}

function showStops(trips, onStop) {
  const oneTruck = distinct(trips.map((trip) => trip.truck)).length === 1;
  byId("stops-card").hidden = !oneTruck;
  if (!oneTruck) return;
  const row = (stop) =>
    tableRow(
      [
        stop.seq,
        stop.arrives,
        [linkButton(stopTitle(stop), () => onStop(stop)), " ", element("small", {}, stopNotes(stop))],
        stop.trip.trip,
        number(stop.leg_km, 1),
        stop.kind === "site" ? about(stop.estimated) + number(stop.tonnes, 2) : "",
        about(stop.trip.estimated && stop.load_t) + number(stop.load_t, 2),
      ],
      { textCells: 3, className: stop.kind },
    );
  const headings = ["No.", "Arrives", "Stop", "Trip", "Leg, km", "Lift, t", "Load, t"];
  byId("stops").replaceChildren(
    element("thead", {}, tableRow(headings, { tag: "th", textCells: 3 })),
    element("tbody", {}, ...trips.flatMap((trip) => trip.stops).map(row)),
  );
}
