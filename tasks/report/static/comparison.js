// The dashboard's table of districts, ranked by the column that the reader chooses.
"use strict";

const MEASURES = [
  { label: "Cost per tonne", decimals: 2, of: (total) => total.total_cost / total.tonnes },
  { label: "CO₂, kg per t", decimals: 2, of: (total) => (1000 * total.co2_t) / total.tonnes },
  { label: "km per tonne", decimals: 2, of: (total) => total.km / total.tonnes },
  { label: "Tonnes per shift", decimals: 1, of: (total) => total.tonnes / total.vehicles, inTonnes: true },
  { label: "Empty km, %", decimals: 0, of: (total) => (100 * total.empty_km) / total.km },
  { label: "Tonnes", decimals: 1, of: (total) => total.tonnes, inTonnes: true },
  { label: "Cost", decimals: 0, of: (total) => total.total_cost },
  { label: "Incomplete plans", decimals: 0, of: (total) => total.incomplete },
];
const ranking = { measure: MEASURES[0], descending: true };

function showComparison(plans, onDistrict) {
  const byDistrict = new Map(distinct(plans.map((plan) => plan.district)).map((district) => [district, []]));
  for (const plan of plans) byDistrict.get(plan.district).push(plan);
  const districts = [...byDistrict].map(([name, its]) => {
    const total = totalOf(its);
    const score = ranking.measure.of(total);
    return { name, total, score: Number.isFinite(score) ? score : 0 };
  });
  districts.sort((a, b) => (ranking.descending ? b.score - a.score : a.score - b.score));
  const highest = Math.max(...districts.map((district) => district.score)) || 1;

  const figures = (total) =>
    MEASURES.map((measure) => about(measure.inTonnes && total.estimated) + number(measure.of(total), measure.decimals));
  const row = ({ name, total, score }) => {
    const bar = element("i", { style: `width: ${(100 * score) / highest}%` });
    const className = byId("district").value === name ? "chosen" : "";
    return tableRow([linkButton(name, () => onDistrict(name)), bar, ...figures(total)], { className });
  };
  byId("districts").replaceChildren(
    element(
      "thead",
      {},
      rankingHeadings(() => showComparison(plans, onDistrict)),
    ),
    element("tbody", {}, ...districts.map(row)),
    element("tfoot", {}, tableRow(["All", "", ...figures(totalOf(plans))])),
  );
  for (const { cells } of byId("districts").rows) cells[1].className = "ranking";
}

function rankingHeadings(redraw) {
  const heading = (measure) =>
    linkButton(measure.label, () => {
      ranking.descending = ranking.measure !== measure || !ranking.descending;
      ranking.measure = measure;
      redraw();
    });
  const row = tableRow(["District", "", ...MEASURES.map(heading)], { tag: "th" });
  row.cells[2 + MEASURES.indexOf(ranking.measure)].ariaSort = ranking.descending ? "descending" : "ascending";
  return row;
}
