// The map of the usual rounds.
"use strict";

const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const NAMED_UP_TO = 40; // rounds; more labels would hide the sites

const sites = rowsOf(data.sites);
const rows = rowsOf(data.rows).map((row) => ({ ...sites[row.site], ...row }));
const hasSeveralPlans = distinct(data.trucks.map((truck) => truck.plan)).length > 1;

/** A row for the weekday goes before one for every day. */
function rowsOn(weekday) {
  const key = (row) => `${row.site} ${data.trucks[row.truck].plan}`;
  const named = new Set(rows.filter((row) => row.weekday === weekday).map(key));
  return rows.filter((row) => row.weekday === weekday || (row.weekday === data.every_day && !named.has(key(row))));
}

/** Each round takes the colour that is farthest from it, so that neighbours differ. */
function roundsOn(weekday) {
  const byTruck = data.trucks.map((truck, index) => ({ ...truck, index, rows: [] }));
  for (const row of rowsOn(weekday)) byTruck[row.truck].rows.push(row);
  const rounds = byTruck.filter((round) => round.rows.length);
  for (const round of rounds) {
    round.label = hasSeveralPlans ? `${round.plan} · ${round.vehicle_id}` : round.vehicle_id;
    round.centre = L.latLng(sum(round.rows, "lat") / round.rows.length, sum(round.rows, "lon") / round.rows.length);
    const away = PALETTE.map((colour) =>
      Math.min(...rounds.filter((other) => other.colour === colour).map((o) => o.centre.distanceTo(round.centre))),
    );
    round.colour = PALETTE[away.indexOf(Math.max(...away))];
  }
  return rounds;
}

function drawRound(round, isAlone) {
  if (isAlone) map.add(L.polyline(round.rows, { color: round.colour, weight: 1.5, interactive: false }));
  round.rows.forEach((row, index) => {
    const ring = row.pinned ? { color: "black", weight: 2 } : { color: "white", weight: 0.75 };
    const facts = [
      ["Truck", round.label + (row.pinned ? ", pinned" : "")],
      ["Stop", `${index + 1} of ${round.rows.length}`],
      ["Due on", `${number(100 * row.regularity)} % of its days`],
    ];
    map
      .add(L.circleMarker(row, { ...ring, radius: 2.5 + 2.5 * row.regularity, fillColor: round.colour, fillOpacity: 1 }))
      .bindPopup(() => details(row.name, row.id, facts));
  });
}

function chooseRound(round) {
  byId("truck").value = passes("truck", "") ? round.index : "";
  showRounds();
}

function showRounds() {
  const ofPlan = roundsOn(Number(byId("weekday").value)).filter((round) => passes("plan", round.plan));
  offer(byId("truck"), [["", "All"], ...ofPlan.map((round) => [round.index, round.label])]);
  const rounds = ofPlan.filter((round) => passes("truck", round.index));
  map.layers.clearLayers();
  for (const round of rounds) drawRound(round, rounds.length === 1);
  for (const round of rounds.length <= NAMED_UP_TO ? rounds : []) map.addLabel(round.centre, round.vehicle_id, "district");
  map.fit();
  map.addFacilities(data.facilities);
  const row = (round) =>
    tableRow([
      [colourKey(round.colour), linkButton(round.label, () => chooseRound(round))],
      number(round.rows.length),
      number(sum(round.rows, "regularity")),
    ]);
  byId("rounds").replaceChildren(
    element("thead", {}, tableRow(["Truck", "Sites", "Due a day"], { tag: "th" })),
    element("tbody", {}, ...rounds.map(row)),
  );
}

const map = new RouteMap("map");
const weekdays = distinct(data.rows.weekday);
const named = weekdays.filter((day) => day !== data.every_day).sort();
const general = weekdays.includes(data.every_day) ? [[data.every_day, named.length ? "Other days" : "Every day"]] : [];
offer(byId("weekday"), [...named.map((day) => [day, WEEKDAYS[day]]), ...general]);
offerAllOr(byId("plan"), distinct(data.trucks.map((truck) => truck.plan)));
byId("plan").parentElement.hidden = !hasSeveralPlans;
byId("filters").onchange = showRounds;
showRounds();
