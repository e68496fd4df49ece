// A comparison's maps, which move together, and the parts of each config's cost.
"use strict";

const sides = [...document.querySelectorAll(".map-card")].map((card) => ({
  caption: card.querySelector("small"),
  routes: new RouteMap(card.querySelector(".map"), () => {}),
}));
let following = false;

function follow(leader) {
  if (following) return;
  following = true;
  for (const { routes } of sides) {
    if (routes.map !== leader) routes.map.setView(leader.getCenter(), leader.getZoom(), { animate: false });
  }
  following = false;
}

/** One scale for all, with room for the routes of each. */
function fitAll() {
  const bounds = L.latLngBounds([]);
  for (const { routes } of sides) {
    routes.map.invalidateSize({ animate: false });
    if (routes.layers.getBounds().isValid()) bounds.extend(routes.layers.getBounds());
  }
  if (bounds.isValid()) sides[0].routes.map.fitBounds(bounds, { padding: [20, 20], maxZoom: 17, animate: false });
}

function captionOf(day) {
  if (!day.trucks.length && day.error) return `No plan: ${day.error}`;
  const facts = [countOf(day.vehicles, "truck"), `${number(day.km)} km`, `${number(day.total_cost)} ${day.currency}`];
  if (day.unserved.length) facts.push(`${countOf(day.unserved.length, "site")} unserved`);
  return facts.join(" · ");
}

function showRoutes() {
  data.days[byId("day").value].forEach((day, index) => {
    sides[index].caption.textContent = captionOf(day);
    sides[index].routes.show(
      day.trucks.flatMap((truck) => truck.trips),
      day.unserved,
    );
  });
  fitAll();
}

function showCostParts() {
  const parts = costPartsOf(data.totals);
  const row = (part) =>
    tableRow([[colourKey(part.colour), part.label], ...data.totals.map((total) => number(total[part.key]))]);
  byId("cost-parts").replaceChildren(
    tableRow(["", ...data.totals.map((total) => total.label.join(" "))], { tag: "th" }),
    ...parts.map(row),
  );
  byId("cost-chart").parentElement.style.height = `${50 + 48 * data.totals.length}px`;
  drawChart(byId("cost-chart"), {
    type: "bar",
    data: {
      labels: data.totals.map((total) => total.label),
      datasets: parts.map((part) => ({
        label: part.label,
        data: data.totals.map((total) => total[part.key]),
        backgroundColor: part.colour,
      })),
    },
    options: {
      indexAxis: "y",
      scales: {
        x: { stacked: true, ticks: { maxRotation: 0 } },
        y: { stacked: true, grid: { display: false }, ticks: { autoSkip: false } },
      },
    },
  });
}

for (const day of Object.values(data.days).flat()) day.trucks.forEach(linkUp);
for (const { routes } of sides) routes.map.on("move", () => follow(routes.map));
byId("day").onchange = showRoutes;
matchMedia("print").onchange = fitAll;
showRoutes();
showCostParts();
