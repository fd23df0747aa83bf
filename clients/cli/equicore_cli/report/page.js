"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const config = { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "resetScale2d", "toImage"]] };
const SETS = { Bin: "#b8c0ca", Active: "#e69f00", "Fully-Repaired": "#009e73", Frozen: "#56b4e9" };
const LINES = {
  subpar: { color: "#b8c0ca", width: 1, dash: "dot" },
  "subpar, tight": { color: "#d55e00", width: 2, dash: "dot" },
  viable: { color: "#0072b2", width: 2, dash: "dash" },
  essential: { color: "#1c2430", width: 3 },
};
const show = (amount) => amount.toLocaleString("en", { maximumSignificantDigits: 6 });

for (const [id, figure] of Object.entries(data.figures)) Plotly.newPlot(id, figure.data, figure.layout, config);
if (data.repair) replay(data.repair);

function replay({ agents, teams, sweeps }) {
  const [choice, slider, reading, story] = ["sweep", "clock", "reading", "story"].map((id) => document.getElementById(id));
  let moments;

  function choose() {
    moments = sweeps[choice.selectedIndex].moments;
    story.replaceChildren(...moments.map(storyLine));
    slide();
  }

  function storyLine(moment, at) {
    const [line, button] = ["li", "button"].map((tag) => document.createElement(tag));
    button.textContent = moment.story;
    button.onclick = () => {
      slider.value = slider.max * share(moment);
      draw(at, 0);
    };
    line.append(button);
    return line;
  }

  // How far through the sweep a moment is, from 0 to 1.
  function share(moment) {
    const span = moments.at(-1).clock - moments[0].clock;
    return span === 0 ? Number(moment !== moments[0]) : (moment.clock - moments[0].clock) / span;
  }

  function slide() {
    const wanted = slider.value / slider.max;
    const at = moments.findLastIndex((moment) => share(moment) <= wanted);
    const [from, to] = [share(moments[at]), share(moments[at + 1] ?? moments[at])];
    draw(at, to > from ? (wanted - from) / (to - from) : 0);
  }

  // Profits move in a straight line from one moment to the next.
  function draw(at, onward) {
    const [now, next] = [moments[at], moments[at + 1] ?? moments[at]];
    const between = (one, other) => one + onward * (other - one);
    const profits = now.profits.map((profit, agent) => between(profit, next.profits[agent]));
    reading.textContent = `clock ${show(between(now.clock, next.clock))}`;
    [...story.children].forEach((line, index) => (line.className = index > at ? "ahead" : index === at ? "latest" : ""));
    const traces = [...teamLines(agents, teams, profits), ...agentMarks(agents, now.sets, profits)];
    Plotly.react("graph", traces, graphLayout(agents, teams), { ...config, displayModeBar: false });
  }

  choice.append(...sweeps.map((sweep) => new Option(sweep.title)));
  choice.onchange = choose;
  slider.oninput = slide;
  choose();
}

function teamLines(agents, teams, profits) {
  const isTight = ({ ends, weight }) => profits[ends[0]] + profits[ends[1]] - weight <= 1e-12 * weight;
  const kind = (team) => (team.role === "subpar" && isTight(team) ? "subpar, tight" : team.role);
  return Object.entries(LINES).map(([name, line]) => {
    const ends = teams.filter((team) => kind(team) === name).flatMap((team) => [...team.ends, null]);
    const along = (axis) => [null, ...ends].map((end) => (end === null ? null : agents[end][axis]));
    return { name, line, x: along("side"), y: along("row"), mode: "lines", hoverinfo: "skip" };
  });
}

// Each weight takes the first spot on its line that no other is near. Too many would hide the lines.
function weightLabels(agents, teams) {
  const labels = [];
  for (const { ends, weight } of teams.length <= 30 ? teams : []) {
    const spots = [0.15, 0.85, 0.3, 0.7, 0.5].map((x) => ({ x, y: (1 - x) * agents[ends[0]].row + x * agents[ends[1]].row }));
    const isClear = (spot) => labels.every(({ x, y }) => Math.abs(x - spot.x) > 0.1 || Math.abs(y - spot.y) > 0.28);
    labels.push({ ...(spots.find(isClear) ?? spots[0]), text: show(weight), showarrow: false, bgcolor: "#fff", font: { size: 11 } });
  }
  return labels;
}

function agentMarks(agents, sets, profits) {
  return Object.entries(SETS).map(([name, color]) => {
    const members = [...agents.keys()].filter((agent) => sets[agent] === name);
    const each = (read) => (members.length ? members.map(read) : [null]);
    return {
      name,
      x: each((agent) => agents[agent].side),
      y: each((agent) => agents[agent].row),
      text: each((agent) => ` ${agents[agent].name}  <b>${show(profits[agent])}</b> `),
      textposition: members.map((agent) => (agents[agent].side ? "middle right" : "middle left")),
      mode: "markers+text",
      marker: { color, size: 18 },
      hoverinfo: "skip",
      cliponaxis: false,
    };
  });
}

function graphLayout(agents, teams) {
  const rows = 1 + Math.max(...agents.map((agent) => agent.row));
  const hidden = { visible: false, fixedrange: true };
  return {
    height: 90 + rows * (rows <= 8 ? 60 : 32),
    margin: { l: 10, r: 10, t: 40, b: 10 },
    font: { family: "system-ui, sans-serif", size: 13 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    annotations: weightLabels(agents, teams),
    xaxis: { ...hidden, range: [-0.8, 1.8] },
    yaxis: { ...hidden, range: [rows - 0.6, -0.4] },
  };
}
