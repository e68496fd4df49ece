// The dashboard's charts of usual rounds and even shifts.
"use strict";

function showCrews(plans, stepName, span) {
  const step = STEPS[stepName];
  const draw = (id, its, decimals, measures) => {
    byId(`${id}-chart`).closest("section").hidden = !its.length;
    if (!its.length) return;
    const groups = groupByStep(its, step, span);
    const byStep = new Map(groups.map((group) => [group.ms, []]));
    for (const plan of its) byStep.get(step.startOf(plan.ms)).push(plan);
    const series = ([label, colour, measure]) => ({
      label,
      data: [...byStep.values()].map((ofStep) => (ofStep.length ? measure(ofStep) : null)),
      backgroundColor: colour,
      borderColor: colour,
    });
    drawChart(byId(`${id}-chart`), trendChart("line", groups, step, measures.map(series), decimals));
  };
  const kept = (its) => 100 * (1 - sum(its, "changed_sites") / sum(its, "usual_sites"));
  const onRounds = plans.filter((plan) => plan.usual_sites);
  draw("stability", onRounds, 1, [["Usual truck", "#1f5f58", kept]]);
  // One truck has no spread, and the first release recorded none.
  const shared = plans.filter((plan) => plan.spread_h !== null && plan.vehicles > 1);
  draw("spread", shared, 2, [
    ["Mean", "#1f5f58", (its) => sum(its, "spread_h") / its.length],
    ["Widest", "#c4553b", (its) => its.reduce((widest, plan) => Math.max(widest, plan.spread_h), 0)],
  ]);
}
