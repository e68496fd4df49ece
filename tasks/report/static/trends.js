// The dashboard's charts over time.
"use strict";

const DAY_MS = 86_400_000;
const isoDate = (ms) => new Date(ms).toISOString().slice(0, 10);
const dateFormat = (parts) => new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", ...parts }).format;
const dayAndMonth = dateFormat({ day: "numeric", month: "short" });
const fullDate = dateFormat({ weekday: "short", day: "numeric", month: "short", year: "numeric" });

// Dates are midnights in UTC, so that the reader's zone cannot move them.
const STEPS = {
  day: { startOf: (ms) => ms, tick: dayAndMonth, title: fullDate },
  week: {
    startOf: (ms) => ms - ((new Date(ms).getUTCDay() + 6) % 7) * DAY_MS,
    tick: dayAndMonth,
    title: (ms) => `Week from ${fullDate(ms)}`,
  },
  month: {
    startOf: (ms) => new Date(ms).setUTCDate(1),
    tick: dateFormat({ month: "short", year: "numeric" }),
    title: dateFormat({ month: "long", year: "numeric" }),
  },
};

/** The plans by day, week or month. A step without plans stays, as a gap. */
function groupByStep(plans, step, [first, last]) {
  const groups = new Map();
  for (let ms = first; ms <= last; ms += DAY_MS) groups.set(step.startOf(ms), []);
  for (const plan of plans) groups.get(step.startOf(plan.ms)).push(plan);
  const cut = [step.startOf(first - DAY_MS), step.startOf(last + DAY_MS)];
  return [...groups].map(([ms, its]) => ({ ms, partial: cut.includes(ms), ...totalOf(its) }));
}

/** A key per tonne over the seven days up to each day, which evens out the weekdays. */
function perTonneOverAWeek(groups, key) {
  return groups.map((_, index) => {
    const week = index < 6 ? [] : groups.slice(index - 6, index + 1);
    return sum(week, key) / sum(week, "tonnes");
  });
}

function showTrends(plans, stepName, span, currency) {
  const step = STEPS[stepName];
  const groups = groupByStep(plans, step, span);
  const series = (label, colour, values) => ({
    label,
    data: values.map((value, index) => (groups[index].days && Number.isFinite(value) ? value : null)),
    backgroundColor: colour,
    borderColor: colour,
  });
  const bars = (label, colour, measure) => ({
    ...series(label, colour, groups.map(measure)),
    backgroundColor: groups.map((group) => (group.partial ? `${colour}88` : colour)),
  });
  const perTonne = (key, colour, scale) => {
    const own = groups.map((group) => (scale * group[key]) / group.tonnes);
    if (stepName !== "day" || groups.length < 14) return [series("Per tonne", colour, own)];
    const weekly = perTonneOverAWeek(groups, key).map((value) => scale * value);
    return [
      { ...series("Over 7 days", colour, weekly), pointRadius: 0, borderWidth: 3 },
      { ...series("The day", `${colour}55`, own), borderWidth: 1 },
    ];
  };
  const draw = (id, type, unit, decimals, datasets) => {
    byId(`${id}-unit`).textContent = unit;
    drawChart(byId(`${id}-chart`), trendChart(type, groups, step, datasets, decimals));
  };
  const costs = costPartsOf(plans).map((part) => bars(part.label, part.colour, (group) => group[part.key]));
  const tonnes = [bars("Given", "#2a8a7b", (group) => group.tonnes - group.estimated_t)];
  if (plans.some((plan) => plan.estimated))
    tonnes.push(bars("Planned on estimates", "#9cc0ea", (group) => group.estimated_t));
  draw("cost", "bar", `${currency} a ${stepName}`, 0, costs);
  draw("tonnes", "bar", `t a ${stepName}`, 1, tonnes);
  draw("unit-cost", "line", currency, 2, perTonne("total_cost", "#1f5f58", 1));
  draw("unit-co2", "line", "kg", 2, perTonne("co2_t", "#c4553b", 1000));
}

function trendChart(type, groups, step, datasets, decimals) {
  const stacked = type === "bar";
  const opensDay = (mark) => mark && step === STEPS.day && groups[mark.index].days > 0;
  const tick = groups.at(-1).ms - groups[0].ms > 366 * DAY_MS ? STEPS.month.tick : step.tick;
  return {
    type,
    data: { labels: groups.map((group) => tick(group.ms)), datasets },
    options: {
      interaction: { mode: "index", intersect: false },
      datasets: { bar: { maxBarThickness: 48, categoryPercentage: 0.9 }, line: { spanGaps: true } },
      elements: { point: { radius: groups.length > 100 ? 0 : 2 }, line: { borderWidth: 2 } },
      onHover: (event, marks) => pointAtMarks(event, marks.filter(opensDay)),
      // A finger has no hover: its tap shows the figures, and the calendar opens the day.
      onClick: (event, [mark]) => {
        if (opensDay(mark) && event.native.pointerType !== "touch")
          location.href = `${isoDate(groups[mark.index].ms)}.html`;
      },
      scales: {
        x: {
          stacked,
          offset: true,
          grid: { display: false },
          ticks: { maxRotation: 0, autoSkipPadding: 24, sampleSize: 12 },
        },
        y: { stacked, beginAtZero: true, ticks: { maxTicksLimit: 6 } },
      },
      plugins: {
        legend: { display: datasets.length > 1, position: "bottom", labels: { boxWidth: 11, boxHeight: 11 } },
        tooltip: {
          callbacks: {
            title: ([item]) => step.title(groups[item.dataIndex].ms),
            label: (item) => ` ${item.dataset.label}: ${number(item.raw, decimals)}`,
            footer: ([item]) => (step === STEPS.day ? "" : `${countOf(groups[item.dataIndex].days, "day")} planned`),
          },
        },
      },
    },
  };
}
