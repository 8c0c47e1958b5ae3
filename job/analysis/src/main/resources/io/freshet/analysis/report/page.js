// The report's entry point: attaches the event handlers of the controls, and draws every chart and table.

function fillChoice(id, labels, onchange) {
  Object.assign(byId(id), { onchange }).append(...labels.map((label, value) => element("option", { value }, label)));
}

function drawPolicyCharts() {
  drawOverTime();
  drawByBudget();
  drawTeeth(false);
}

function drawCharts() {
  drawPolicyCharts();
  drawShares();
  drawLinks();
}

const policyNames = data.policies.map((policy) => policy.name);
fillChoice("tooth-source", data.sources.charted.map((place) => names[place]), () => drawTeeth(true));
fillChoice("share-policy", policyNames, drawShares);
fillChoice("table-policy", policyNames, drawTable);
fillChoice("error-policy", policyNames, drawErrors);
byId("share-order").onchange = drawShares;
byId("tooth-zoom").oninput = () => drawTeeth(false);
byId("table-filter").oninput = drawTable;
byId("table-more").onclick = () => {
  table.rows *= 4;
  drawTable();
};
byId("avoidable-choice").hidden = !data.avoidable;
Object.assign(byId("avoidable-only"), { checked: data.avoidable, onchange: drawByBudget });
byId("notes").hidden = byId("notes").querySelector("li") === null;
window.addEventListener("resize", drawCharts);

drawRanking(drawPolicyCharts);
drawTable();
drawErrors();
drawTeeth(true);
drawCharts();
document.body.dataset.drawn = "true";
