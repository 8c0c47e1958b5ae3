// The report's data and shared helpers. Text from users is inserted only as text nodes, never as HTML.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const names = data.sources.names;

// The Okabe-Ito colours, which colour-blind readers can tell apart. Each policy always has the same one.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#8793a0", "#1b2733", "#56b4e9"];
const SOFT = "#5a6875";
const FONT = getComputedStyle(document.body).fontFamily;
const OFF_SCALE = data.unbounded ? "unbounded or past 1.8e308" : "past 1.8e308";
const RULE = "#e9edf1";
const SATURATED = 1.797e308;

const byId = (id) => document.getElementById(id);
const colourOf = (policy) => COLOURS[policy.colour % COLOURS.length];
const RANKED_COST = data.avoidable ? "avoidable cost" : "cost";
const shownPolicies = () => data.policies.filter((policy) => !policy.hidden);
const whole = (value) => Math.round(value).toLocaleString("en-US");
const count = (value, noun) => `${whole(value)} ${noun}${value === 1 ? "" : "s"}`;
const sum = (values) => values.reduce((a, b) => a + b, 0);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);

function figure(value) {
  if (value >= SATURATED) return "> 1.8e308";
  if (value === 0) return "0";
  if (value >= 1e10 || value < 1e-3) return value.toExponential(2).replace("+", "");
  const digits = value >= 1000 ? 0 : value >= 100 ? 1 : value >= 1 ? 2 : 4;
  return value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** Formats an age as a duration if the slot length is known, and otherwise in slots with `inSlots`. */
function ageFigure(slots, inSlots = figure) {
  if (!data.slotSeconds) return inSlots(slots);
  const seconds = slots * data.slotSeconds;
  if (seconds < 0.9995) return `${(1000 * seconds).toFixed(seconds < 0.01 ? 1 : 0)}ms`;
  if (seconds < 59.95) return `${seconds.toFixed(1)}s`;
  const two = (parts, per, large, small) =>
    `${whole(Math.floor(parts / per))}${large} ${String(parts % per).padStart(2, "0")}${small}`;
  if (Math.round(seconds) < 3600) return two(Math.round(seconds), 60, "m", "s");
  if (Math.round(seconds / 60) < 1440) return two(Math.round(seconds / 60), 60, "h", "m");
  return two(Math.round(seconds / 3600), 24, "d", "h");
}

/** Formats a cost, or gives "unbounded" if the policy has no finite mean cost. */
const costFigure = (policy, cost) => (policy.unbounded && cost >= SATURATED ? "unbounded" : figure(cost));

/** Formats a number as a short axis label. */
function tick(value) {
  if (value !== 0 && (value >= 1e13 || value < 1e-3)) {
    return Number(value.toPrecision(3)).toExponential().replace("+", "");
  }
  return value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 4 });
}

function percent(share) {
  if (Number.isNaN(share)) return "–";
  if (share > 0 && share < 0.00005) return "< 0.01%";
  return `${(100 * share).toFixed(share === 0 || share >= 0.0995 ? 0 : share >= 0.001 ? 1 : 2)}%`;
}

function shorten(name) {
  const letters = [...name];
  return letters.length <= 20 ? name : `${letters.slice(0, 9).join("")}…${letters.slice(-10).join("")}`;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function fillTable(id, headings, rows) {
  const cell = (content) => element("td", {}, content);
  byId(id).replaceChildren(
    element("thead", {}, element("tr", {}, ...headings.map((heading) => element("th", {}, heading)))),
    element("tbody", {}, ...rows.map((row) => element("tr", {}, ...row.map(cell)))));
}

/** Builds a tooltip from a title and rows of [colour, label, value]. */
function tooltip(title, rows) {
  const line = ([colour, label, value]) =>
    element("div", { style: "display:flex;gap:6px" },
      element("span", { style: `color:${colour}` }, "●"), label,
      element("b", { style: "margin-left:auto;padding-left:12px" }, value));
  return element("div", {}, element("div", {}, title), ...rows.map(line));
}

function axis(options) {
  return {
    type: "value",
    nameLocation: "middle",
    nameGap: 26,
    axisTick: { show: false },
    axisLine: { show: false },
    splitLine: { lineStyle: { color: RULE } },
    ...options,
    axisLabel: { color: SOFT, fontFamily: FONT, formatter: tick, hideOverlap: true, ...options.axisLabel },
  };
}

/**
 * Chooses a cost axis, logarithmic if the costs are far apart. The logarithms are taken here, because the
 * log axis of ECharts fails on zeros and on huge ranges. `place` maps a cost to the axis, or to null if it cannot be drawn.
 */
function costScale(costs) {
  const drawable = costs.filter((cost) => cost > 0 && cost < SATURATED);
  const low = smallest(drawable);
  const high = largest(drawable);
  const remark = costs.some((cost) => cost >= SATURATED) ? ` Costs ${OFF_SCALE} are not drawn.` : "";
  if (!(high > 20 * low || high > 1e15)) {
    return { place: (cost) => (cost < SATURATED ? cost : null), axis: axis({}), remark };
  }
  const margin = 0.04 * (Math.log10(high) - Math.log10(low));
  const [min, max] = Math.log10(high / low) < 1
    ? [Math.floor(Math.log10(low)) - 0.1, Math.ceil(Math.log10(high)) + 0.1]
    : [Math.log10(low) - margin, Math.log10(high) + margin];
  const formatter = (power) => (power > 12 || power < -3 ? `1e${power}` : tick(10 ** power));
  return {
    place: (cost) => (cost > 0 && cost < SATURATED ? Math.log10(cost) : null),
    axis: axis({
      min, max, minInterval: 1, 
      axisLabel: { formatter, showMinLabel: false, showMaxLabel: false },
    }),
    logarithmic: true,
    remark: ` Logarithmic scale.${remark}`,
  };
}

function draw(id, options, height) {
  const box = byId(id);
  if (height !== undefined) box.style.height = `${height}px`;
  const chart = echarts.getInstanceByDom(box) ?? echarts.init(box, null, { renderer: "svg" });
  chart.resize();
  chart.setOption({
    animation: false,
    textStyle: { fontFamily: FONT, color: SOFT },
    ...options,
    tooltip: { trigger: "axis", confine: true, ...options.tooltip },
  }, true);
}
