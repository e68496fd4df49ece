// What the day's report and the dashboard share. Users' text enters the page only as text nodes, never as HTML.
"use strict";

const COST_PARTS = [
  { key: "fixed_cost", label: "Fixed", colour: "#1f5f58" },
  { key: "fuel_cost", label: "Fuel and km", colour: "#e5a233" },
  { key: "carbon_cost", label: "Carbon", colour: "#c4553b" },
  { key: "time_cost", label: "Time", colour: "#5b8fc9" },
  { key: "tipping_cost", label: "Tipping fees", colour: "#9a86b8" },
];
const GRID_COLOUR = "#e9eeec";

Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.locale = "en";
Chart.defaults.color = "#5d6d6b";
Chart.defaults.borderColor = GRID_COLOUR;
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.plugins.legend.display = false;

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const distinct = (values) => [...new Set(values)];
const sum = (rows, key) => rows.reduce((total, row) => total + row[key], 0);
const countOf = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const about = (estimated) => (estimated ? "≈ " : "");

const numberFormats = [0, 1, 2, 3].map(
  (decimals) => new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }),
);

/** A ratio to nothing shows as a dash. */
function number(value, decimals = 0) {
  return Number.isFinite(value) ? numberFormats[decimals].format(value) : "–";
}

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function colourKey(colour) {
  return element("i", { className: "key", style: `background: ${colour}` });
}

function linkButton(text, onclick) {
  return element("button", { className: "link", onclick }, text);
}

/** The first `textCells` are set left, and the others right, as numbers. */
function tableRow(cells, { tag = "td", textCells = 1, className = "" } = {}) {
  const cell = (content, index) => element(tag, { className: index < textCells ? "" : "number" }, ...[content].flat());
  return element("tr", { className }, ...cells.map(cell));
}

/** Turn `{a: [1, 2], b: [3, 4]}` into `[{a: 1, b: 3}, {a: 2, b: 4}]`. */
function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, index) => {
    const row = {};
    for (const name of names) row[name] = columns[name][index];
    return row;
  });
}

/** Offer `[value, label]` pairs, keeping the choice if it is still among them. */
function offer(select, choices) {
  const chosen = select.value;
  select.replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
  if (choices.some(([value]) => String(value) === chosen)) select.value = chosen;
}

function offerAllOr(select, names) {
  offer(select, [["", "All"], ...names.map((name) => [name, name])]);
}

/** Whether a filter that offers "All" lets the value through. */
function passes(id, value) {
  const chosen = byId(id).value;
  return chosen === "" || chosen === String(value);
}

function showTiles(tiles) {
  const tile = ({ id, label, value, unit = "", note }) =>
    element(
      "div",
      {},
      element("dt", {}, label),
      element("dd", {}, element("strong", { id: `total-${id}` }, value), ` ${unit}`),
      element("dd", { className: "note" }, note),
    );
  byId("totals").replaceChildren(...tiles.map(tile));
}

/** Fixed, fuel and carbon always; time and fees only where they are priced. */
function costPartsOf(rows) {
  return COST_PARTS.filter((part, index) => index < 3 || rows.some((row) => row[part.key]));
}

function drawChart(canvas, config) {
  Chart.getChart(canvas)?.destroy();
  return new Chart(canvas, config);
}

function pointAtMarks(event, marks) {
  event.native.target.style.cursor = marks.length ? "pointer" : "";
}
