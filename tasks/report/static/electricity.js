// The dashboard's chart of the electricity used, which only a fleet with batteries has.
"use strict";

function showElectricity(plans, stepName, span) {
  const total = sum(plans, "kwh");
  byId("kwh-chart").closest("section").hidden = !total;
  if (!total) return;
  const step = STEPS[stepName];
  const groups = groupByStep(plans, step, span);
  const used = {
    label: "kWh",
    data: groups.map((group) => (group.days ? group.kwh : null)),
    backgroundColor: groups.map((group) => (group.partial ? "#3b6fb688" : "#3b6fb6")),
  };
  byId("kwh-unit").textContent = `kWh a ${stepName}, ${number(total)} in all`;
  drawChart(byId("kwh-chart"), trendChart("bar", groups, step, [used], 0));
}
