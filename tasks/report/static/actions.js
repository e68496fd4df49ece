// The buttons that ask for a change: in a site's or a station's popup, and above a truck that is shown alone.
"use strict";

const NEAREST_TRUCKS = 3; // these get a button each, and the others a list

const button = (content, onclick) => element("button", { type: "button", onclick }, ...[content].flat());
const actionRow = (...children) => element("div", { className: "actions" }, ...children);
const remark = (text) => element("p", { className: "remark" }, text);

function actionForm(onSubmit, ...children) {
  const onsubmit = (event) => (event.preventDefault(), onSubmit());
  return element("form", { className: "actions", onsubmit }, ...children);
}

function describeChange(draft, change) {
  const { label } = draft.placeOf(change);
  return {
    move: `Move ${label} to ${change.value}`,
    drop: `Drop ${label}`,
    add: `Add ${label}${change.id === change.reference ? "" : ` as ${change.id}`}, ${change.value === "" ? "on a forecast" : `${change.value} t`}`,
    out: `Take out ${label}`,
    late: `${label} is ${change.value} min late`,
  }[change.change];
}

function askedRows(draft, kind, place) {
  const change = draft.changeOf(kind, place);
  if (!change) return [];
  return [actionRow(element("b", {}, describeChange(draft, change)), button("Cancel", () => draft.remove(change)))];
}

function siteActions(draft, site) {
  if (draft.isFixed(site)) return [...askedRows(draft, "site", site), remark(FIXED)];
  const trucks = distinct(site.visits.map((stop) => stop.trip.truck)).filter((truck) => !draft.isOut(truck));
  const takeOut = (truck) => button(`Take out ${truck.vehicle_id}`, () => draft.ask("out", "truck", truck));
  const drop = button("Drop", () => draft.ask("drop", "site", site));
  return [
    ...askedRows(draft, "site", site),
    ...(site.visits.length ? [...moveRows(draft, site), actionRow(drop, ...trucks.map(takeOut))] : []),
    ...(site.unserved && !site.visits.length && !site.unserved.is_dropped ? moveRows(draft, site) : []),
    ...(site.isIdle || site.unserved?.is_dropped ? [addForm(draft, site)] : []),
  ];
}

/** A site stays within its plan. The trucks that pass nearest come first. */
function moveRows(draft, site) {
  const own = distinct(site.visits.map((stop) => stop.trip.truck));
  const metresTo = (truck) =>
    Math.min(...truck.stops.filter((stop) => stop.kind === "site").map((stop) => L.latLng(site).distanceTo(stop)));
  const others = data.trucks
    .filter((truck) => truck.plan === site.plan && !draft.isOut(truck) && !(own.length === 1 && own[0] === truck))
    .map((truck) => ({ truck, metres: metresTo(truck) }))
    .sort((one, other) => one.metres - other.metres);
  if (!others.length) return [remark(`${site.plan} has no other truck out.`)];
  const move = (truck) => draft.ask("move", "site", site, { value: truck.vehicle_id });
  const nearButton = ({ truck, metres }) =>
    button([colourKey(truck.colour), truck.vehicle_id, element("small", {}, `${number(metres / 1000, 1)} km`)], () => move(truck));
  const far = others.slice(NEAREST_TRUCKS).map(({ truck }) => truck);
  const list = element("select", { ariaLabel: "Another truck" }, new Option("Another…", ""), ...far.map((truck) => new Option(truck.vehicle_id)));
  const chosen = button("Move", () => list.selectedIndex && move(far[list.selectedIndex - 1]));
  return [remark("Move to"), actionRow(...others.slice(0, NEAREST_TRUCKS).map(nearButton), ...(far.length ? [list, chosen] : []))];
}

function addForm(draft, site) {
  const tonnes = element("input", { type: "number", min: 0, step: "any", placeholder: "forecast", ariaLabel: "Tonnes" });
  tonnes.value = site.unserved?.tonnes ?? "";
  const streams = site.isIdle && desk.streams.length > 1 ? desk.streams : [];
  const stream = element("select", { ariaLabel: "Stream", hidden: !streams.length });
  stream.append(new Option("its usual stream", ""), ...streams.map((name) => new Option(name, name)));
  const qualified = () => desk.idle_reference.replace(/\{(site|stream)\}/g, (_, part) => (part === "site" ? site.id : stream.value));
  const add = () =>
    draft.ask("add", "site", site, {
      id: stream.value ? qualified() : site.reference,
      value: tonnes.value === "" ? "" : tonnes.valueAsNumber,
    });
  return actionForm(add, tonnes, "t", stream, element("button", {}, "Add"));
}

function stationActions(draft, id) {
  const station = draft.placeOf({ kind: "station", reference: id });
  const asked = askedRows(draft, "station", station);
  return asked.length ? asked : [actionRow(button("Take out", () => draft.ask("out", "station", station)))];
}

function truckActions(draft, truck) {
  if (truck.is_out) return [remark("It has been taken out.")];
  const asked = askedRows(draft, "truck", truck);
  if (asked.length) return asked;
  const minutes = element("input", { type: "number", min: 1, required: true, placeholder: "min", ariaLabel: "Minutes late" });
  const late = () => draft.ask("late", "truck", truck, { value: minutes.valueAsNumber });
  return [
    actionForm(late, minutes, element("button", {}, "Late")),
    actionRow(button("Take out", () => draft.ask("out", "truck", truck))),
  ];
}
