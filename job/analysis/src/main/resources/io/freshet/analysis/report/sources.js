// The per-source part of the report: shares of cost and polls, link quality, and the table of sources.

const BARS = 12;
const places = names.map((_, place) => place);
const learner = data.policies.find((policy) => policy.sources.learnedP);
const suspected = new Set(learner?.sources.suspected);
const table = { sortBy: data.avoidable ? "avoidable cost" : "mean cost", descending: true, rows: 15 };

const rankedCosts = (policy) => policy.sources.avoidable ?? policy.sources.cost;
const costShare = (policy, place) =>
  (policy.rankedCost >= SATURATED ? NaN : rankedCosts(policy)[place] / policy.rankedCost);
const pollShare = (policy, place) => policy.sources.polls[place] / policy.polls;
const learnedP = (place) => (learner && learner.sources.learnedP[place] >= 0 ? learner.sources.learnedP[place] : NaN);

/** Draws a bar or a dot for each label and series. Values are from 0 to 1. `remarks` label the right side. */
function drawBars(id, labels, series, max, remarks) {
  const rows = (formatter, color) => axis({
    type: "category", inverse: true, data: labels.map((_, i) => i), splitLine: { show: false },
    axisLabel: { color, interval: 0, formatter },
  });
  draw(id, {
    grid: { left: 4, right: remarks ? 8 : 52, top: 28, bottom: 4, containLabel: true },
    legend: { top: 2, left: "center", itemWidth: 12, itemHeight: 12, selectedMode: false, textStyle: { color: SOFT } },
    xAxis: axis({ min: 0, max, axisLabel: { formatter: (share) => `${Number((100 * share).toPrecision(3))}%` } }),
    yAxis: [rows((i) => shorten(labels[i]), "#1b2733"), remarks && rows((i) => remarks[i], SOFT)].filter(Boolean),
    tooltip: {
      axisPointer: { type: "shadow", axis: "y" },
      formatter: (hits) => tooltip(labels[hits[0].dataIndex], hits.map((hit) =>
        [hit.color, hit.seriesName, percent(series[hit.seriesIndex].data[hit.dataIndex])])),
    },
    series,
  }, 60 + 28 * labels.length);
}

function drawShares() {
  const policy = data.policies[byId("share-policy").value];
  const key = byId("share-order").value === "cost" ? rankedCosts(policy) : policy.sources.polls;
  const top = [...places].sort((a, b) => key[b] - key[a]).slice(0, BARS);
  const [costs, polls] = [costShare, pollShare].map((share) => top.map((place) => share(policy, place)));
  const others = data.sources.count - top.length;
  const rest = (shares) => percent(sum(shares) > 0.99999 ? 0 : 1 - sum(shares));
  const saturated = policy.rankedCost >= SATURATED;
  byId("shares-hint").textContent =
    (saturated ? `The cost is ${policy.unbounded ? "unbounded" : "past 1.8e308"}, so it has no shares. ` : "") +
    (others === 0 ? "Every source of the fleet."
      : `The other ${count(others, "source")}: ${saturated ? "" : `${rest(costs)} of the ${RANKED_COST}, `}${rest(polls)} of the polls.`);
  const label = { show: true, position: "right", fontSize: 10, color: SOFT, formatter: (bar) => percent(bar.value) };
  drawBars("shares", top.map((place) => names[place]), [
    { type: "bar", name: RANKED_COST, color: colourOf(policy), data: costs, barWidth: 10, barGap: "10%", label },
    { type: "bar", name: "polls", color: "#bcc6cf", data: polls, barWidth: 10, label },
  ]);
}

function drawLinks() {
  const up = data.sources.up;
  const { dead, weak, weakBelow } = data.links;
  const lossy = places.filter((place) => up[place] < 1 || suspected.has(place));
  const hint = byId("links-hint");
  byId("links").hidden = lossy.length === 0;
  if (lossy.length === 0) {
    hint.textContent = data.links.known
      ? "Every link delivers every poll."
      : "A telemetry log tells when devices had news and nothing of their links, so every poll gets through.";
    return;
  }
  // Limit the number of dead links shown, so that their empty bars do not crowd out the weak links.
  const sorted = lossy.sort((a, b) => up[a] - up[b]);
  const deadOnes = sorted.filter((place) => up[place] === 0);
  const living = sorted.slice(deadOnes.length);
  const shown = [...deadOnes.slice(0, Math.max(BARS / 2, BARS - living.length)), ...living].slice(0, BARS);
  hint.textContent = `${whole(dead)} dead and ${whole(weak)} weak (under ${percent(weakBelow)}) ` +
    `of ${count(data.sources.count, "link")}.${shown.length < lossy.length ? " The weakest:" : ""}`;
  const colour = ({ dataIndex }) => ({ "": "#bcc6cf", weak: "#e9b44c" }[linkState(shown[dataIndex])] ?? "#e58a7b");
  drawBars("links", shown.map((place) => names[place]), [
    {
      type: "bar", name: "link up", color: "#bcc6cf", itemStyle: { color: colour }, barWidth: 14, barMinHeight: 2,
      data: shown.map((place) => up[place]),
    },
    learner && {
      type: "scatter", name: `p learned by ${learner.name}`, color: "#1b2733", symbol: "diamond",
      symbolSize: 9, data: shown.map(learnedP),
    },
  ].filter(Boolean), 1,
  shown.map((place) => [percent(up[place]), linkState(place)].filter(Boolean).join(", ")));
}

function sourceName(place) {
  const chosen = data.sources.charted.indexOf(place);
  const onclick = () => {
    byId("tooth-source").value = chosen;
    drawTeeth(true);
    byId("teeth").scrollIntoView({ behavior: "smooth", block: "center" });
  };
  return element(chosen < 0 ? "span" : "button", { title: names[place], ...(chosen >= 0 && { onclick }) }, names[place]);
}

function linkState(place) {
  const up = data.sources.up[place];
  return up === 0 ? "dead" : suspected.has(place) ? "suspected dead" : up < data.links.weakBelow ? "weak" : "";
}

function drawTable() {
  const policy = data.policies[byId("table-policy").value];
  const hasLinks = data.links.known;
  const tag = (state) => state && element("span", { className: state === "weak" ? "tag" : "tag dead" }, state);
  const columns = [
    ["source", (place) => names[place], (_, place) => sourceName(place)],
    ["mean cost", (place) => policy.sources.cost[place], (cost) => costFigure(policy, cost)],
    data.avoidable && ["avoidable cost", (place) => policy.sources.avoidable[place], figure],
    [`share of ${RANKED_COST}`, (place) => costShare(policy, place), percent],
    ["mean age", (place) => policy.sources.age[place], (age) => ageFigure(age)],
    ["polls", (place) => policy.sources.polls[place], whole],
    ["share of polls", (place) => pollShare(policy, place), percent],
    policy.airtime && ["share of airtime", (place) => policy.sources.airtime[place], percent],
    hasLinks && ["link up", (place) => data.sources.up[place], percent],
    learner && [`p learned by ${learner.name}`, learnedP, percent],
    (hasLinks || suspected.size > 0) && ["state", linkState, tag],
  ].filter(Boolean);
  const wanted = byId("table-filter").value.trim().toLowerCase();
  const keys = places.map(columns.find(([heading]) => heading === table.sortBy)[1])
    .map((key) => (Number.isNaN(key) ? -1 : key));
  const { compare } = new Intl.Collator("en", { numeric: true });
  const ascending = (a, b) => (typeof keys[a] === "string" ? compare(keys[a], keys[b]) : keys[a] - keys[b]);
  const found = places.filter((place) => names[place].toLowerCase().includes(wanted))
    .sort(table.descending ? (a, b) => ascending(b, a) : ascending);
  const sorter = ([heading]) => element("button", {
    onclick: () => {
      table.descending = heading === table.sortBy ? !table.descending : heading !== "source";
      table.sortBy = heading;
      drawTable();
    },
  }, heading);
  fillTable("sources", columns.map(sorter),
    found.slice(0, table.rows).map((place) => columns.map(([, value, show]) => show(value(place), place))));
  byId("sources").rows[0].cells[columns.findIndex(([heading]) => heading === table.sortBy)]
    .setAttribute("aria-sort", table.descending ? "descending" : "ascending");
  byId("table-more").hidden = found.length <= table.rows;
  byId("sources-hint").textContent = `${whole(Math.min(table.rows, found.length))} of ${count(found.length, "source")}.` +
    (names.length < data.sources.count
      ? ` The page holds the costliest, most polled and weakest of ${whole(data.sources.count)}; --csv exports all.` : "") +
    (data.sources.charted.length < data.sources.count ? " Those in blue have an age chart; --watch adds others." : "");
}
