// Charts that compare the policies: the ranking, cost over time, cost against budget, and one source's age.

function drawRanking(onToggle) {
  const scale = costScale(data.policies.map((policy) => policy.rankedCost));
  const origin = scale.axis.min ?? 0;
  const length = (policy) => (scale.place(policy.rankedCost) ?? origin) - origin;
  const longest = largest(data.policies.map(length)) || 1;
  const bar = (policy) => {
    const width = policy.rankedCost >= SATURATED ? 100 : (100 * length(policy)) / longest;
    return element("div", { className: "bar", style: `width:${width}%;background:${colourOf(policy)}` });
  };
  const toggle = (policy) => {
    const onchange = (event) => {
      policy.hidden = !event.target.checked;
      onToggle();
    };
    const style = `accent-color:${colourOf(policy)}`;
    return element("label", {}, element("input", { type: "checkbox", checked: true, style, onchange }), policy.name);
  };
  const columns = [
    ["policy", toggle],
    [scale.logarithmic ? "logarithmic scale" : "", bar],
    data.avoidable && ["avoidable cost", (policy) => figure(policy.rankedCost)],
    ["mean cost", (policy) => costFigure(policy, policy.meanCost)],
    data.runs > 1 && ["95% interval", (policy) => policy.interval?.map(figure).join(" to ") ?? "-"],
    ["against best", (policy) => policy.against],
    data.bounds && ["against lower bound", (policy) => policy.gap],
    ["mean age", (policy) => ageFigure(policy.meanAge)],
    ["polls delivered", (policy) => percent(policy.delivered / policy.polls)],
    ...(data.policies[0].airtime ? ["airtime answered", "missed", "idle"] : [])
      .map((heading, part) => [heading, (policy) => percent(policy.airtime[part])]),
  ].filter(Boolean);
  fillTable("ranking", columns.map(([heading]) => heading),
    data.policies.map((policy) => columns.map(([, cell]) => cell(policy))));
  byId("ranking-hint").textContent =
    "Cost is what stale data costs the fleet in a slot; lower is better. All policies met the same link outcomes. " +
    (data.avoidable ? "Policies are ranked by avoidable cost: what they cost over polling everyone in every slot" +
      (data.links.known ? `, on the links that deliver at least ${percent(data.links.livingFrom)} of the time. ` : ". ") : "") +
    "Untick a policy to take it out of the charts.";
}

/** Draws a cost line for each policy. `pointsOf` gives a policy's [x, cost] pairs, and `limit` is drawn dashed. */
function drawCostLines(id, hint, xAxis, titleOf, pointsOf, limit) {
  const lines = shownPolicies().map((policy) =>
    ({ name: policy.name, colour: colourOf(policy), points: pointsOf(policy), best: policy === data.policies[0] }));
  if (limit !== undefined && lines.length > 0) lines.push({ ...limit, colour: SOFT, reference: true });
  const scale = costScale(lines.flatMap((line) => line.points.map(([, cost]) => cost)));
  const blank = lines.every((line) => line.points.every(([, cost]) => cost >= SATURATED));
  byId(id).hidden = blank;
  byId(`${id}-hint`).textContent = blank && lines.length > 0 ? `Every cost is ${OFF_SCALE}.` : hint + scale.remark;
  if (blank) return;
  draw(id, {
    grid: { left: 48, right: 104, top: 14, bottom: 42 },
    xAxis: axis({ splitLine: { show: false }, ...xAxis }),
    yAxis: scale.axis,
    tooltip: {
      formatter: (hits) => tooltip(titleOf(hits[0].value[0]), [...hits]
        .sort((a, b) => b.value[2] - a.value[2])
        .map((hit) => [hit.color, hit.seriesName, hit.value[2] >= SATURATED ? OFF_SCALE : figure(hit.value[2])])),
    },
    series: lines.map((line) => ({
      type: "line",
      name: line.name,
      color: line.colour,
      z: line.best ? 4 : 3,
      symbol: "circle",
      symbolSize: line.points.length <= 20 && !line.reference ? 6 : 0,
      lineStyle: { width: line.best ? 2.5 : 1.5, type: line.reference ? "dashed" : "solid" },
      data: line.points.map(([x, cost]) => [x, scale.place(cost), cost]),
    })),
  });
  labelLineEnds(id, lines, scale);
}

/** Labels each line with its policy at the right edge, moving labels apart where they would overlap. */
function labelLineEnds(id, lines, scale) {
  const LINE_HEIGHT = 14;
  const chart = echarts.getInstanceByDom(byId(id));
  const heightOf = (cost) => chart.convertToPixel({ yAxisIndex: 0 }, scale.place(cost));
  const labels = lines.map((line) => {
    const cost = line.points.at(-1)[1];
    const y = cost >= SATURATED ? 14 : scale.place(cost) === null ? Infinity : heightOf(cost);
    return { line, y, text: line.name + (cost >= SATURATED ? " ↑" : "") };
  }).sort((a, b) => a.y - b.y);
  labels.forEach((label, i) => {
    const lowest = chart.getHeight() - 42 - LINE_HEIGHT * (labels.length - 1 - i);
    label.y = Math.min(lowest, Math.max(label.y, i > 0 ? labels[i - 1].y + LINE_HEIGHT : 0));
  });
  chart.setOption({
    graphic: labels.map(({ line, y, text }) => ({
      type: "text",
      x: chart.getWidth() - 96,
      y,
      style: { text, fill: line.colour, fontFamily: FONT, fontSize: 12, fontWeight: 600, verticalAlign: "middle" },
    })),
  });
}

function drawOverTime() {
  const endOf = (i) => Math.min(data.slots, (i + 1) * data.stretch);
  drawCostLines("over-time",
    `The fleet's ${RANKED_COST} a slot, averaged over ${count(data.stretch, "slot")}` +
      (data.runs > 1 ? ", in the first run." : "."),
    { name: "slot", min: 0, max: data.slots, minInterval: 1 },
    (slot) => `up to slot ${whole(slot)}`,
    (policy) => policy.overTime.map((cost, i) => [endOf(i), cost]));
}

function drawByBudget() {
  const budgets = [...new Set(data.policies.flatMap((policy) => policy.byBudget.map(([budget]) => budget)))]
    .sort((a, b) => a - b);
  const avoidableOnly = byId("avoidable-only").checked;
  const limitOf = (name, costAt) => ({ name, points: budgets.map((budget, place) => [place, costAt(budget)]) });
  const bounded = data.bounds !== undefined;
  const floor = data.floor === undefined || avoidableOnly ? undefined : limitOf("floor", () => data.floor);
  drawCostLines("by-budget",
    (avoidableOnly ? "Avoidable cost." : "Mean cost.") +
      (floor === undefined ? "" : " The floor is that of an unlimited budget.") +
      (bounded ? " In the long run no policy gets below the lower bound." : ""),
    { name: "polls a slot", type: "category", data: budgets, boundaryGap: false, axisLabel: { formatter: (b) => whole(b) } },
    (place) => `budget ${whole(budgets[place])}`,
    (policy) => policy.byBudget.map(([budget, all, part]) => [budgets.indexOf(budget), avoidableOnly ? part : all]),
    bounded ? limitOf("lower bound", (budget) => data.bounds[budget]) : floor);
}

/** Fills the table of measured and predicted estimation errors for LTI and Markov sources. */
function drawErrors() {
  const policy = data.policies[Number(byId("error-policy").value)];
  byId("monitors").hidden = data.policies.every((other) => other.errors.length === 0);
  fillTable("errors", ["source", "predicted cost", "measured error", `${data.errorConfidence} interval`],
    policy.errors.map(([name, predicted, measured, ...interval]) =>
      [name, figure(predicted), figure(measured), interval.map(figure).join(" to ")]));
}

/** Returns the points of the age's saw-tooth curve in slots `from` to `to`. `teeth` lists each age reset as slot, age. */
function corners(teeth, from, to) {
  const points = [];
  for (let i = 0; i < teeth.length; i += 2) {
    const [slot, age] = [teeth[i], teeth[i + 1]];
    const first = Math.max(slot, from);
    const last = Math.min((teeth[i + 2] ?? Infinity) - 1, to);
    if (first <= last && age === 0) points.push([first, null]);
    else if (first <= last) points.push([first, age + first - slot], [last, age + last - slot]);
  }
  return points;
}

/** Returns the age chart's last slot, the most slots that it can show for all policies, and its default width. */
function toothWindow(chosen) {
  const all = data.policies.map((policy) => policy.teeth[chosen]);
  const best = all[0];
  if (best.length === 0) return { to: 0, most: 1, usual: 1 };
  const to = (best.at(-1) === 0 ? best.at(-2) : data.slots) - 1;
  const most = Math.max(1, to - largest(all.map((teeth) => teeth[0])));
  return { to, most, usual: Math.min(most, Math.max(30, to - (best.at(-60) ?? 0))) };
}

function drawTeeth(resetZoom) {
  const ROW = 58;
  const chosen = Number(byId("tooth-source").value);
  const { to, most, usual } = toothWindow(chosen);
  const fewest = Math.min(10, most);
  const zoom = byId("tooth-zoom");
  if (resetZoom) zoom.value = Math.log(most / usual) / Math.log(most / fewest) || 0;
  const from = to - Math.round(most * (fewest / most) ** Number(zoom.value));
  const rows = shownPolicies().map((policy) => ({ policy, points: corners(policy.teeth[chosen], from, to) }));
  byId("teeth-hint").textContent = data.policies[0].teeth[chosen].length === 0
    ? "This source never counted."
    : `Age${data.slotSeconds ? "" : ", in slots,"} grows until a poll brings a newer sample. Each row has a scale of its own.`;
  byId("teeth").hidden = rows.length === 0;
  if (rows.length === 0) return;
  draw("teeth", {
    grid: rows.map((_, i) => ({ left: 150, right: 16, top: 12 + i * ROW, height: ROW - 16 })),
    title: rows.map(({ policy }, i) =>
      ({ text: policy.name, left: -4, top: 20 + i * ROW, textStyle: { fontSize: 13, color: colourOf(policy) } })),
    xAxis: rows.map((_, i) => axis({
      gridIndex: i, min: from, max: to, minInterval: 1, show: i === rows.length - 1, name: "slot",
      splitLine: { show: false }, axisLabel: { formatter: whole, showMinLabel: false, showMaxLabel: false },
    })),
    yAxis: rows.map(({ points }, i) => {
      const max = Math.max(1, largest(points.map(([, age]) => age)));
      const formatter = (age) => ageFigure(age, whole);
      return axis({ gridIndex: i, min: 0, max, interval: max, axisLabel: { formatter, showMinLabel: false } });
    }),
    tooltip: {
      formatter: ([hit]) => tooltip(`slot ${whole(hit.value[0])}`,
        [[hit.color, hit.seriesName, hit.value[1] === null ? "absent" : `age ${ageFigure(hit.value[1], whole)}`]]),
    },
    series: rows.map(({ policy, points }, i) => ({
      type: "line", name: policy.name, color: colourOf(policy), xAxisIndex: i, yAxisIndex: i, data: points,
      showSymbol: false, lineStyle: { width: 1.25 }, areaStyle: { opacity: 0.12 },
      zlevel: 0, // Without this, ECharts logs a warning when it highlights a point.
    })),
  }, rows.length * ROW + 40);
}
