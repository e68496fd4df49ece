// Each truck's charge and each compartment's load through the shift, by the clock.
"use strict";

const CHARGE_COLOUR = "#3b6fb6";
const STREAM_COLOURS = ["#2a8a7b", "#e5a233", "#9a86b8", "#c4553b", "#5d6d6b", "#8fb339"];
const compartmentStreams = distinct(data.trucks.flatMap((truck) => truck.compartments?.map(([name]) => name) ?? []));
const streamColour = (stream) => STREAM_COLOURS[compartmentStreams.indexOf(stream) % STREAM_COLOURS.length];

function showOnBoard(trips, onTruck) {
  const trucks = distinct(trips.map((trip) => trip.truck)).filter((truck) => truck.usable_kwh || truck.compartments);
  for (const canvas of byId("on-board").querySelectorAll("canvas")) Chart.getChart(canvas)?.destroy();
  byId("on-board-card").hidden = !trucks.length;
  const stopsOf = (truck) => trips.filter((trip) => trip.truck === truck).flatMap((trip) => trip.stops);
  byId("on-board").replaceChildren(...trucks.map((truck) => onBoardCard(truck, stopsOf(truck), onTruck)));
}

function onBoardCard(truck, stops, onTruck) {
  const chart = (label, config) => {
    const canvas = element("canvas", { role: "img", ariaLabel: `${label} of ${truck.label}` });
    drawWhenSeen(canvas, config);
    return element("div", { className: "chart" }, canvas);
  };
  const line = (...parts) => element("p", {}, ...parts.map((part) => element("span", {}, ...part)));
  const name = linkButton(truck.vehicle_id, () => onTruck(truck));
  const parts = [element("h3", {}, colourKey(truck.colour), name, element("small", {}, truck.plan))];
  if (truck.usable_kwh) {
    const lowest = Math.min(...stops.map((stop) => stop.arrival_kwh));
    const waited = sum(stops, "charge_min");
    const facts = [`${number(sum(stops, "kwh"))} kWh used`, `lowest ${chargeText(truck, lowest)}`];
    if (waited >= 0.5) facts.push(`waits ${number(waited)} min`);
    parts.push(line([colourKey(CHARGE_COLOUR), facts.join(" · ")]), chart("Charge", () => chargeChart(truck, stops)));
  }
  if (truck.compartments) {
    const key = ([stream, size]) => [colourKey(streamColour(stream)), size ? `${stream}, ${number(size, 1)} t` : stream];
    parts.push(line(...truck.compartments.map(key)), chart("Compartments", () => compartmentsChart(truck, stops)));
  }
  return element("article", {}, ...parts);
}

function chargeText(truck, kwh) {
  return `${number(Math.floor((100 * kwh) / truck.usable_kwh + 1e-4))} %`;
}

function chargeChart(truck, stops) {
  const points = stops.flatMap((stop) => [
    { x: stop.arrival, y: stop.arrival_kwh, stop },
    { x: stop.departure, y: stop.charge_kwh, stop },
  ]);
  const charge = { data: points, borderColor: CHARGE_COLOUR, backgroundColor: `${CHARGE_COLOUR}30`, fill: true };
  const label = ({ y }) => `${number(y, 1)} kWh, ${chargeText(truck, y)}`;
  return clockChart(stops, [charge, limitLine(stops, truck.usable_kwh, "#8a9896")], truck.usable_kwh, "kWh", label);
}

function compartmentsChart(truck, stops) {
  const loads = truck.compartments.map(([stream], index) => ({
    data: stops.map((stop) => ({ x: stop.departure, y: stop.loads_t[index], stop })),
    borderColor: streamColour(stream),
    stepped: "before",
  }));
  const sized = truck.compartments.filter(([, size]) => size);
  const limits = sized.map(([stream, size]) => limitLine(stops, size, streamColour(stream)));
  const full = Math.max(...sized.map(([, size]) => size), ...stops.flatMap((stop) => stop.loads_t));
  const label = ({ stop }) =>
    truck.compartments.map(([stream], n) => `${about(stop.trip.estimated)}${number(stop.loads_t[n], 2)} t of ${stream}`);
  return clockChart(stops, [...loads, ...limits], full, "t", label);
}

function limitLine(stops, y, borderColor) {
  const ends = [stops[0].arrival, stops.at(-1).departure];
  return { data: ends.map((x) => ({ x, y })), borderColor, borderDash: [4, 3], borderWidth: 1 };
}

function clockChart(stops, datasets, full, unit, label) {
  const clockAt = new Map(data.hours);
  const [min, max] = [stops[0].arrival, stops.at(-1).departure];
  const config = stopsChart(datasets, { min, max }, full, label);
  const { x, y } = config.options.scales;
  const hours = [...clockAt.keys()].filter((value) => value >= min && value <= max);
  x.afterBuildTicks = (axis) => (axis.ticks = hours.map((value) => ({ value })));
  x.ticks.callback = (minute) => clockAt.get(minute);
  y.ticks.callback = (value) => `${value} ${unit}`;
  y.afterFit = (axis) => (axis.width = 52); // so that a truck's two charts share their clock
  return config;
}
