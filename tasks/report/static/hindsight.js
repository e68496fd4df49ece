// The dashboard's table that sets each day's issued plans beside those made in hindsight.
"use strict";

const COMPARED = [
  { label: "Sites", key: "sites", decimals: 0 },
  { label: "Tonnes", key: "tonnes", decimals: 1 },
  { label: "Trucks", key: "vehicles", decimals: 0 },
  { label: "km", key: "km", decimals: 0 },
  { label: "Cost", key: "total_cost", decimals: 0 },
];

function showHindsight(plans) {
  const byDate = new Map(distinct(plans.map((plan) => plan.date)).map((date) => [date, []]));
  for (const plan of plans) byDate.get(plan.date).push(plan);
  const sides = (its) => [its.filter((plan) => plan.issued), its.filter((plan) => !plan.issued)];
  const days = [...byDate].filter(([, its]) => sides(its).every((side) => side.length)).reverse();
  byId("hindsight").closest("section").hidden = !days.length;

  const figures = (side) =>
    COMPARED.map(
      ({ key, decimals }) => about(key === "tonnes" && sum(side, "estimated")) + number(sum(side, key), decimals),
    );
  const row = (title, its) => {
    const [issued, hindsight] = sides(its);
    const extra = 100 * (sum(issued, "total_cost") / sum(hindsight, "total_cost") - 1);
    return tableRow([title, ...figures(issued), ...figures(hindsight), (extra > 0 ? "+" : "") + number(extra, 1)]);
  };
  const groups = tableRow(["", "Issued", "In hindsight", ""], { tag: "th" });
  for (const cell of [groups.cells[1], groups.cells[2]]) cell.colSpan = COMPARED.length;
  const labels = COMPARED.map(({ label }) => label);
  const shown = days.flatMap(([, its]) => its);
  byId("hindsight").replaceChildren(
    element("thead", {}, groups, tableRow(["Day", ...labels, ...labels, "Cost over hindsight, %"], { tag: "th" })),
    element("tbody", {}, ...days.map(([date, its]) => row(element("a", { href: `${date}.html` }, date), its))),
    element("tfoot", {}, row("All", shown)),
  );
}
