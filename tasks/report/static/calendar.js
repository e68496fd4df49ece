// A calendar's page: load and trucks by day, the map of a day, and each site's days.
"use strict";

const SITES_SHOWN = 200; // more rows make the page slow
const [BAR, CHOSEN_BAR] = ["#8fbfb6", "#11695c"];

const sites = rowsOf(data.sites).map((site) => ({ ...site, lifts: new Map() }));
const lifts = rowsOf(data.lifts).map((lift) => ({ ...lift, site: sites[lift.site] }));
for (const lift of lifts) lift.site.lifts.set(lift.day, lift);
const planDays = rowsOf(data.days);
const plans = distinct(data.days.plan);
const hasStreams = distinct(data.sites.stream).length > 1;
const SITE_CHOICES = {
  "All sites": () => true,
  "Due on the chosen day": (site) => site.lifts.has(chosenDay()),
  "Rules not met": (site) => site.shortfall,
  "Would have overflowed": (site) => site.tested_overflows,
  "Changed since the last calendar": (site) => site.changed_lifts,
};

const chosenDay = () => Number(byId("day").value);
const ofPlan = (rows) => rows.filter((row) => passes("plan", row.plan));
const siteLabel = (site) => site.site_id + (hasStreams ? ` · ${site.stream}` : "");
const percent = (part, whole) => number((100 * part) / whole, 1);

function totalsByDay() {
  const rows = ofPlan(planDays);
  return data.dates.map((date, day) => {
    const its = rows.filter((row) => row.day === day);
    return { ...date, tonnes: sum(its, "tonnes"), vehicles: sum(its, "vehicles"), lifts: sum(its, "lifts") };
  });
}

function showTotals(days) {
  const [rows, its] = [ofPlan(planDays), ofPlan(sites)];
  const busiest = days.reduce((most, day) => (day.vehicles > most.vehicles ? day : most));
  const [cost, tonnes] = [sum(rows, "total_cost"), sum(rows, "tonnes")];
  const working = days.filter((day) => !day.off).length;
  const [tested, real] = [sum(its, "tested_lifts"), sum(its, "real_lifts")];
  showTiles([
    { id: "cost", label: "Cost a cycle", value: number(cost), unit: data.currency, note: `${number(cost / tonnes, 2)} a tonne` },
    { id: "trucks", label: "Trucks needed", value: number(busiest.vehicles), note: `on ${busiest.label}` },
    { id: "shifts", label: "Shifts", value: number(sum(rows, "vehicles")), note: `on ${countOf(working, "working day")}` },
    { id: "lifts", label: "Lifts", value: number(sum(rows, "lifts")), note: `of ${countOf(its.length, "site")}` },
    { id: "tonnes", label: "Waste", value: number(tonnes, 1), unit: "t", note: `${number(sum(rows, "km"))} km driven` },
    {
      id: "overflows",
      label: "Past overflows",
      value: percent(sum(its, "tested_overflows"), tested),
      unit: tested ? "%" : "",
      note: real ? `under this calendar; ${percent(sum(its, "real_overflows"), real)} % as driven` : "no past weeks to test on",
    },
  ]);
}

function showBars(id, days, key, describe) {
  const backgroundColor = days.map((_, day) => (day === chosenDay() ? CHOSEN_BAR : BAR));
  drawChart(byId(`${id}-chart`), {
    type: "bar",
    data: { labels: days.map((day) => day.label), datasets: [{ data: days.map((day) => day[key]), backgroundColor }] },
    options: {
      interaction: { mode: "index", intersect: false },
      scales: { x: { grid: { display: false }, ticks: { maxRotation: 0, maxTicksLimit: 5 } }, y: { ticks: { precision: key === "vehicles" ? 0 : 1 } } },
      plugins: { tooltip: { callbacks: { label: ({ dataIndex }) => days[dataIndex].off ?? describe(days[dataIndex]) } } },
      onHover: pointAtMarks,
      // Later, since the chart is drawn anew and Chart.js is still using it.
      onClick: (_, [mark]) => mark && setTimeout(() => chooseDay(mark.index)),
    },
  });
}

function siteDetails(site) {
  const days = [...site.lifts.values()].map((lift) => data.dates[lift.day].label);
  const today = site.lifts.get(chosenDay());
  return details(site.name, siteLabel(site), [
    ...(today ? [["Lift", `${number(today.tonnes, 2)} t after ${countOf(today.gap_days, "day")}`]] : []),
    ...(today ? [["Truck", today.vehicle_id ?? "none"]] : []),
    ["Days", days.join(", ") || "none"],
    ...(site.shortfall ? [["Not met", site.shortfall]] : []),
  ]);
}

function showDay() {
  const [day, its, trucks] = [chosenDay(), ofPlan(sites), new Map()];
  const due = its.filter((site) => site.lifts.has(day)).map((site) => site.lifts.get(day));
  for (const lift of due) {
    const label = lift.vehicle_id ? (plans.length > 1 ? `${lift.site.plan} · ` : "") + lift.vehicle_id : "No truck";
    trucks.set(label, [...(trucks.get(label) ?? []), lift]);
  }
  const labels = [...trucks.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  const colourOf = (label) => (trucks.get(label)[0].vehicle_id ? PALETTE[labels.indexOf(label) % PALETTE.length] : "#b3261e");
  const heaviest = due.reduce((most, lift) => Math.max(most, lift.tonnes), 1e-9);
  const dot = (site, style) => map.add(L.circleMarker(site, { fillOpacity: 1, ...style })).bindPopup(() => siteDetails(site));
  map.layers.clearLayers();
  for (const site of its) if (!site.lifts.has(day)) dot(site, { radius: 2, stroke: false, fillColor: "#c3cecb" });
  for (const label of labels) {
    for (const lift of trucks.get(label)) {
      dot(lift.site, { radius: 3 + 4 * Math.sqrt(lift.tonnes / heaviest), color: "white", weight: 0.75, fillColor: colourOf(label) });
    }
  }
  map.addFacilities(data.facilities);
  const { date, label, off } = data.dates[day];
  const link = element("a", { href: `${date}.html` }, "routes and sheets");
  byId("day-title").replaceChildren(label, element("small", {}, due.length ? link : (off ?? "nothing is due")));
  const row = (name) => tableRow([[colourKey(colourOf(name)), name], number(trucks.get(name).length), number(sum(trucks.get(name), "tonnes"), 1)]);
  byId("trucks").replaceChildren(
    element("thead", {}, tableRow(["Truck", "Lifts", "Tonnes"], { tag: "th" })),
    element("tbody", {}, ...labels.map(row)),
  );
}

function slot(tag, date, ...content) {
  const className = `slot${date.off ? " off" : ""}${date.label.startsWith("Mon") ? " monday" : ""}`;
  return element(tag, { className }, ...content);
}

function siteRow(site) {
  const row = tableRow([
    [linkButton(siteLabel(site), () => showOnMap(site)), element("small", {}, site.name ?? "")],
    about(site.learned) + number(site.fill_t_per_day, 3),
    number(site.capacity_t ?? NaN, 2),
    number(site.lifts.size),
  ]);
  data.dates.forEach((date, day) => {
    const [lift, marks] = [site.lifts.get(day), []];
    if (lift) {
      const full = site.capacity_t ? lift.tonnes / site.capacity_t : 0.5;
      const title = `${date.label}: ${number(lift.tonnes, 2)} t after ${countOf(lift.gap_days, "day")}`;
      marks.push(element("i", { title, className: full > 1.001 ? "over" : site.capacity_t ? "" : "unknown", style: `opacity: ${0.25 + 0.75 * full}` }));
    }
    row.append(slot("td", date, ...marks));
  });
  return row;
}

function showSites() {
  const text = byId("find").value.trim().toLowerCase();
  const found = ofPlan(sites)
    .filter(SITE_CHOICES[byId("which").value])
    .filter((site) => `${site.site_id} ${site.name ?? ""}`.toLowerCase().includes(text));
  const heading = tableRow(["Site", "t a day", "Holds t", "Lifts"], { tag: "th" });
  heading.append(...data.dates.map((date) => slot("th", date, date.label.slice(0, 2), element("br"), date.label.split(" ")[1])));
  byId("sites").replaceChildren(element("thead", {}, heading), element("tbody", {}, ...found.slice(0, SITES_SHOWN).map(siteRow)));
  byId("shown").textContent = (found.length > SITES_SHOWN ? `the first ${SITES_SHOWN} of ` : "") + countOf(found.length, "site");
}

function showOnMap(site) {
  byId("map").scrollIntoView({ block: "center" });
  map.map.setView(site, 16, { animate: false }).openPopup(siteDetails(site), site);
}

function chooseDay(day) {
  byId("day").value = day;
  showAll();
}

function showAll() {
  const days = totalsByDay();
  showTotals(days);
  showBars("load", days, "tonnes", (day) => `${number(day.tonnes, 1)} t in ${countOf(day.lifts, "lift")}`);
  showBars("trucks", days, "vehicles", (day) => countOf(day.vehicles, "truck"));
  showDay();
  showSites();
}

function showPlan() {
  showAll();
  map.fit();
}

const map = new RouteMap("map");
offerAllOr(byId("plan"), plans);
byId("plan").parentElement.hidden = plans.length < 2;
offer(byId("day"), data.dates.map((date, day) => [day, date.label + (date.off ? `: ${date.off}` : "")]));
byId("day").value = Math.max(0, totalsByDay().findIndex((day) => day.lifts));
offer(byId("which"), Object.keys(SITE_CHOICES).filter((name) => sites.some(SITE_CHOICES[name])).map((name) => [name, name]));
byId("plan").onchange = showPlan;
byId("day").onchange = showAll;
byId("find").oninput = byId("which").onchange = showSites;
showPlan();
