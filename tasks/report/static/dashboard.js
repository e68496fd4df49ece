// The dashboard: the filters choose plans, and everything above the calendar is drawn from those.
"use strict";

const SUMMED = [
  ...["vehicles", "sites", "tonnes", "estimated_t", "km", "empty_km", "hours", "co2_t", "estimated", "incomplete"],
  ...["overtime_h", "kwh", "total_cost", ...COST_PARTS.map((part) => part.key)],
];

function plansOf({ columns, labels }) {
  const plans = rowsOf(columns);
  for (const plan of plans) {
    for (const name in labels) plan[name] = labels[name][plan[name]];
    plan.ms = Date.parse(plan.date);
    plan.incomplete = Number(plan.status !== "planned");
    plan.estimated_t = plan.estimated * plan.tonnes;
  }
  return plans;
}

const allPlans = plansOf(data);
const pairedPlans = data.hindsight ? plansOf(data.hindsight) : [];
const [firstMs, lastMs] = [data.labels.date[0], data.labels.date.at(-1)].map(Date.parse);

function totalOf(plans) {
  const total = { days: new Set(plans.map((plan) => plan.ms)).size };
  for (const key of SUMMED) total[key] = sum(plans, key);
  return total;
}

/** Names, with their first and last day. "Last" counts back from the newest plan, not from the reader's today. */
function listPeriods() {
  const periods = new Map([["All days", [firstMs, lastMs]]]);
  for (const weeks of [1, 4, 13, 52]) {
    const from = lastMs - (7 * weeks - 1) * DAY_MS;
    if (from > firstMs) periods.set(weeks === 1 ? "Last 7 days" : `Last ${weeks} weeks`, [from, lastMs]);
  }
  const years = distinct(data.labels.date.map((date) => date.slice(0, 4))).reverse();
  for (const year of years.length > 1 ? years : []) {
    periods.set(year, [Math.max(firstMs, Date.parse(`${year}-01-01`)), Math.min(lastMs, Date.parse(`${year}-12-31`))]);
  }
  return periods;
}

function chooseStepForPeriod() {
  const [first, last] = periods.get(byId("period").value);
  const days = (last - first) / DAY_MS;
  byId("step").value = days < 100 ? "day" : days < 550 ? "week" : "month";
}

function showTotals(total, currency) {
  const perTonne = (value, decimals) => number(value / total.tonnes, decimals);
  showTiles([
    {
      id: "cost",
      label: "Total cost",
      value: number(total.total_cost),
      unit: currency,
      note: `over ${countOf(total.days, "day")}`,
    },
    {
      id: "tonnes",
      label: "Collected",
      value: about(total.estimated) + number(total.tonnes),
      unit: "t",
      note: `in ${countOf(total.sites, "site visit")}`,
    },
    {
      id: "unit-cost",
      label: "Cost per tonne",
      value: perTonne(total.total_cost, 2),
      unit: currency,
      note: `${number((100 * total.fixed_cost) / total.total_cost)} % of it fixed`,
    },
    {
      id: "trucks",
      label: "Trucks a day",
      value: number(total.vehicles / total.days, 1),
      note:
        `${number(total.hours / total.vehicles, 1)} h a shift` +
        (total.overtime_h ? `, ${number(total.overtime_h, 1)} h of overtime in all` : ""),
    },
    { id: "km", label: "Distance", value: number(total.km), unit: "km", note: `${perTonne(total.km, 1)} km per tonne` },
    {
      id: "co2",
      label: "CO₂",
      value: number(total.co2_t, 1),
      unit: "t",
      note: `${perTonne(1000 * total.co2_t, 1)} kg per tonne` + (total.kwh ? `, ${number(total.kwh)} kWh used` : ""),
    },
  ]);
}

function showDashboard() {
  const span = periods.get(byId("period").value);
  const [district, stream, currency] = ["district", "stream", "currency"].map((id) => byId(id).value);
  const isCompared = (plan) =>
    plan.ms >= span[0] && plan.ms <= span[1] && plan.currency === currency && (!stream || plan.stream === stream);
  const isInDistrict = (plan) => !district || plan.district === district;
  const compared = allPlans.filter(isCompared);
  const plans = compared.filter(isInDistrict);
  showHindsight(pairedPlans.filter(isCompared).filter(isInDistrict));
  showTotals(totalOf(plans), currency);
  showTrends(plans, byId("step").value, span, currency);
  showElectricity(plans, byId("step").value, span);
  showCrews(plans, byId("step").value, span);
  showComparison(compared, (name) => {
    byId("district").value = name === district ? "" : name;
    showDashboard();
  });
}

const periods = listPeriods();
const asChoices = (names) => [...names].map((name) => [name, name]);
offer(byId("period"), asChoices(periods.keys()));
offer(byId("step"), asChoices(Object.keys(STEPS)));
offerAllOr(byId("district"), data.labels.district);
offerAllOr(byId("stream"), data.labels.stream);
// Money in two currencies is never added up.
offer(byId("currency"), asChoices(data.labels.currency));
byId("currency").value = allPlans.at(-1).currency;
for (const id of ["stream", "currency"]) byId(id).parentElement.hidden = data.labels[id].length < 2;
byId("period").onchange = chooseStepForPeriod;
byId("filters").onchange = showDashboard;
chooseStepForPeriod();
showDashboard();
