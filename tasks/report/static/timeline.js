// Each shift as a bar of what the truck does when.
"use strict";

const ACTIVITIES = {
  driving: { label: "Driving to and from", colour: "#c9d3d0" },
  site: { label: "Collecting", colour: "#2a8a7b" },
  station: { label: "Tipping", colour: "#1c2b2a" },
  break: { label: "Break", colour: "#e5a233" },
  waiting: { label: "Waiting", colour: "#d9776a" },
  charging: { label: "Charging only", colour: "#3b6fb6" },
  spare: { label: "Shift left", colour: "#eef2f1" },
  overtime: { label: "Overtime", colour: "#8e5bbf" },
};
const ROW_PX = 20;
const ROWS_PER_CHART = 60; // browsers limit a canvas's height, and the clock axis should stay in sight

/** The drive between two sites counts as collecting, so that a round reads as one block. */
function activitiesOf(truck) {
  const spans = [];
  const add = (activity, from, until, trip) => {
    const last = spans.at(-1);
    if (until - from < 0.02) return;
    if (last?.activity === activity && last.trip === trip) last.x[1] = until;
    else spans.push({ activity, x: [from, until], trip, truck });
  };
  const stops = truck.trips.flatMap((trip) => trip.stops);
  stops.slice(1).forEach((stop, index) => {
    const before = stops[index];
    const sites = stop.trip.stops.filter(({ kind }) => kind === "site");
    const amongSites = stop.seq > sites[0]?.seq && stop.seq <= sites.at(-1).seq;
    const start = stop.arrival + stop.wait_min;
    add(amongSites ? "site" : "driving", before.departure, stop.arrival, stop.trip);
    const charged = stop.arrival + (stop.charge_min ?? 0);
    add("charging", stop.arrival, charged, stop.trip);
    add("waiting", charged, start, stop.trip);
    add(stop.only_charges ? "charging" : stop.kind, start, stop.departure, stop.trip);
  });
  const shiftEnd = stops[0].departure + truck.shift_h * 60;
  add("spare", stops.at(-1).arrival, shiftEnd, null);
  if (truck.overtime_h) add("overtime", shiftEnd, stops.at(-1).arrival, null);
  return spans;
}

function showTimeline(trips, onTruck) {
  const shown = new Set(trips);
  const trucks = distinct(trips.map((trip) => trip.truck));
  const spans = trucks
    .flatMap(activitiesOf)
    .filter((span) => (span.trip === null ? passes("trip", "") : shown.has(span.trip)));
  const present = Object.entries(ACTIVITIES).filter(([name]) => spans.some((span) => span.activity === name));
  byId("timeline-legend").replaceChildren(
    ...present.map(([, { label, colour }]) => element("span", {}, colourKey(colour), label)),
  );

  for (const canvas of byId("timeline").querySelectorAll("canvas")) Chart.getChart(canvas).destroy();
  byId("timeline").replaceChildren();
  const starts = trucks.map((truck) => truck.trips[0].stops[0].departure);
  const range = {
    min: Math.min(...starts),
    max: Math.max(...trucks.map((truck, row) => starts[row] + (truck.shift_h + truck.overtime_h) * 60)),
  };
  for (let first = 0; first < trucks.length; first += ROWS_PER_CHART) {
    const rows = trucks.slice(first, first + ROWS_PER_CHART);
    const canvas = element("canvas", { role: "img", ariaLabel: "Timeline of the shifts" });
    byId("timeline").append(
      element("div", { className: "chart", style: `height: ${rows.length * ROW_PX + 44}px` }, canvas),
    );
    drawChart(
      canvas,
      timelineChart(
        rows,
        spans.filter((span) => rows.includes(span.truck)),
        range,
        onTruck,
      ),
    );
  }
}

function timelineChart(trucks, spans, range, onTruck) {
  const clockAt = new Map(data.hours);
  const narrow = byId("timeline").clientWidth < 500;
  return {
    type: "bar",
    data: {
      labels: trucks.map((truck) => truck.key),
      datasets: [
        {
          data: spans.map((span) => ({ x: span.x, y: span.truck.key })),
          backgroundColor: spans.map(({ activity }) => (activity === "overtime" ? "#0000" : ACTIVITIES[activity].colour)),
          barThickness: ROW_PX - 6,
          // Overtime is a frame around what the truck does in it.
          borderColor: ACTIVITIES.overtime.colour,
          borderSkipped: false,
          borderWidth: spans.map((span) => (span.activity === "overtime" ? 3 : 0)),
        },
      ],
    },
    options: {
      indexAxis: "y",
      onHover: pointAtMarks,
      // The chart is replaced by the click, so it must finish handling it first.
      onClick: (_, [mark]) => mark && setTimeout(onTruck, 0, spans[mark.index].truck),
      scales: {
        x: {
          ...range,
          position: "top",
          afterBuildTicks: (axis) => {
            axis.ticks = [...clockAt.keys()]
              .filter((value) => value >= range.min && value <= range.max)
              .map((value) => ({ value }));
          },
          ticks: { callback: (minute) => clockAt.get(minute), maxRotation: 0, autoSkipPadding: 10 },
        },
        y: {
          grid: { display: false },
          ticks: {
            autoSkip: false,
            font: { size: narrow ? 9 : 12 },
            callback: (row) => shorten(trucks[row].label, narrow ? 26 : 44),
          },
        },
      },
      plugins: {
        tooltip: {
          displayColors: false,
          callbacks: {
            title: ([item]) => spans[item.dataIndex].truck.label,
            label: (item) => describe(spans[item.dataIndex]),
          },
        },
      },
    },
  };
}

function describe({ activity, x: [from, until], trip }) {
  const doing = `${ACTIVITIES[activity].label}, ${number(until - from)} min`;
  return trip
    ? [doing, `Trip ${trip.trip}: ${about(trip.estimated)}${number(trip.tonnes, 2)} t, ${number(trip.km, 1)} km`]
    : doing;
}

/** Cut from the middle: the district begins a label and the truck's number ends it. */
function shorten(text, length) {
  return text.length <= length ? text : `${text.slice(0, length / 2)}…${text.slice(1 - length / 2)}`;
}
