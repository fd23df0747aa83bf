const STEP_MILLISECONDS = 1600;

function setUpReplay({ agents, pairs, runs }) {
  const [choice, slider, play, graph, story] = ["run", "step", "play", "graph", "story"].map(byId);
  const marks = agents.map(placeAgent);
  const lines = pairs.map(placePair);
  let steps;
  let timer = null;

  function placeAgent({ side, row, name }) {
    const [dot, gain] = [make("span"), make("span", { className: "gain" })];
    const place = { className: side ? "agent" : "agent left", style: `grid-area: ${row + 1} / ${side ? 3 : 1}` };
    graph.append(make("div", place, dot, make("span", {}, make("span", { className: "who" }, name), gain)));
    return { dot, gain };
  }

  function placePair({ ends }) {
    const [picture, rows] = [graph.querySelector("svg"), 1 + Math.max(...agents.map((agent) => agent.row))];
    const line = document.createElementNS(picture.namespaceURI, "line");
    const [y1, y2] = ends.map((end) => (agents[end].row + 0.5) / rows);
    for (const [key, value] of Object.entries({ x1: 0, x2: 1, y1, y2 })) line.setAttribute(key, value);
    picture.style.gridRow = `1 / span ${rows}`;
    return picture.appendChild(line);
  }

  function draw(at) {
    const [{ gains, texts, states }, isEnd] = [steps[at], at === steps.length - 1];
    slider.value = at;
    graph.className = isEnd ? "ended" : "";
    const lead = isEnd ? `The result of ${choice.value}.` : `Step ${at + 1} of ${steps.length}, not yet the result:`;
    byId("caption").replaceChildren(make("b", {}, lead), " ", isEnd ? "Press Play to see it from the start." : `${steps[at].story}.`);
    marks.forEach(({ dot, gain }, agent) => {
      dot.className = `dot ${states[agent]}`;
      gain.textContent = texts[agent];
    });
    pairs.forEach(({ ends, surplus, isDeal }, pair) => {
      const isTight = gains[ends[0]] + gains[ends[1]] - surplus <= 1e-12 * Math.abs(surplus);
      lines[pair].setAttribute("class", isDeal ? "deal" : isTight ? "tight" : "");
    });
    [...story.children].forEach((line, step) => (line.className = step === at ? "latest" : ""));
    if (isEnd) pause();
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  }

  function jumpTo(at) {
    pause();
    draw(at);
  }

  function chooseRun() {
    steps = runs[choice.selectedIndex].steps;
    slider.max = steps.length - 1;
    story.replaceChildren(...steps.map((step, at) => make("li", {}, make("button", { onclick: () => jumpTo(at) }, step.story))));
    jumpTo(steps.length - 1);
  }

  play.onclick = () => {
    if (timer !== null) return pause();
    if (slider.value === slider.max) draw(0);
    play.textContent = "Pause";
    timer = setInterval(() => draw(slider.valueAsNumber + 1), STEP_MILLISECONDS);
  };
  slider.oninput = () => jumpTo(slider.valueAsNumber);
  choice.append(...runs.map((run) => new Option(run.title)));
  choice.onchange = chooseRun;
  document.addEventListener("split", ({ detail: labels }) => {
    choice.value = labels.find((label) => runs.some((run) => run.title === label)) ?? choice.value;
    chooseRun();
  });
  chooseRun();
}

if (data.replay) setUpReplay(data.replay);
