// Best-fit on a small input (the paper's Algorithm 2). All numbers are estimates.
"use strict";

const MOST_CAPACITY = 60;
const MOST_QUERIES = 30;
const TINY = 1e-12;

// law[x] is the chance that x is in use. Take the fullest cases that fit, up to the chance gamma.
function bestFitStep(law, query, gamma) {
  const served = law.map(() => 0);
  let [wanted, threshold] = [gamma, 0];
  for (let used = law.length - 1 - query.size; used >= 0 && wanted > TINY; used--) {
    served[used] = Math.min(law[used], wanted);
    wanted -= served[used];
    threshold = used;
  }
  const after = law.map(
    (mass, used) => mass + query.chance * ((served[used - query.size] ?? 0) - served[used]),
  );
  const tie = served[threshold] / law[threshold];
  return { query, law, served, threshold, tie, after, room: gamma - wanted, fails: wanted > TINY };
}

// Return a step for each query, up to the first that finds too little room.
function bestFit(queries, capacity, gamma) {
  const steps = [];
  let law = [1, ...Array(capacity).fill(0)];
  for (const query of queries) {
    steps.push(bestFitStep(law, query, gamma));
    if (steps.at(-1).fails) break;
    law = steps.at(-1).after;
  }
  return steps;
}

const part = (name) => document.getElementById(`fit-${name}`);
let position = 0; // the query that is shown, from 0; one past the last shows the final law

function readInput() {
  const capacity = Number(part("capacity").value);
  if (!Number.isInteger(capacity) || capacity < 1 || capacity > MOST_CAPACITY) {
    throw new RangeError(`The capacity must be a whole number from 1 to ${MOST_CAPACITY}.`);
  }
  const lines = part("queries").value.split("\n").filter((line) => line.trim());
  if (lines.length < 1 || lines.length > MOST_QUERIES) {
    throw new RangeError(`Give from 1 to ${MOST_QUERIES} queries.`);
  }
  const queries = lines.map((line, n) => {
    const [chance, size, ...more] = line.trim().split(/\s+/).map(Number);
    const fits = Number.isInteger(size) && size >= 1 && size <= capacity;
    if (!(chance > 0 && chance <= 1) || !fits || more.length) {
      throw new RangeError(
        `Query ${n + 1} needs a chance above 0 and at most 1, a space, and a whole size from 1 to ${capacity}.`,
      );
    }
    return { chance, size };
  });
  return { queries, capacity };
}

function drawLaw(law, step) {
  const capacity = law.length - 1;
  const label = step ? "chance (the orange part is served)" : "chance";
  const plot = new Plot(part("plot"), [-0.6, capacity + 0.6], "capacity in use", label);
  law.forEach((mass, used) => {
    const served = step ? step.served[used] : 0;
    plot.bar(used, 0, mass - served, "kept");
    plot.bar(used, mass - served, mass, "served");
  });
  if (!step) return;
  const edge = capacity - step.query.size + 0.5;
  plot.line([[edge, 0], [edge, 1]], "limit");
  plot.text(plot.x(edge) + 5, plot.y(0.9), edge < capacity * 0.75 ? "too full →" : "", "start");
  plot.text(plot.x(edge) - 5, plot.y(0.9), edge > capacity * 0.25 ? "← it fits" : "", "end");
  if (!step.fails) plot.text(plot.x(step.threshold), plot.y(law[step.threshold]) - 4, "▼", "middle");
}

function describe(step, count, load) {
  if (!step) return `All ${count} queries were served as promised. Their load is about ${load.toFixed(2)}.`;
  const { chance, size } = step.query;
  const opening = `Query ${position + 1} of ${count} has the size ${size}, and comes with the chance ${chance}.`;
  return step.fails
    ? `${opening} It fits with an estimated chance of only ${step.room.toFixed(3)}, so the promise is broken.`
    : `${opening} Its estimated threshold, marked ▼, is ${step.threshold}.`;
}

function listThresholds(steps) {
  steps.slice(0, position + 1).forEach((step, n) => {
    const row = part("thresholds").insertRow();
    const rule = step.fails ? ["none", ""] : [step.threshold, step.tie.toFixed(3)];
    for (const cell of [n + 1, step.query.size, ...rule]) row.insertCell().textContent = cell;
  });
}

function showBestFit() {
  const gamma = part("gamma").valueAsNumber;
  part("gamma-shown").textContent = gamma.toFixed(2);
  part("thresholds").replaceChildren();
  let input;
  try {
    input = readInput();
  } catch (error) {
    Object.assign(part("verdict"), { textContent: error.message, className: "broken" });
    part("plot").replaceChildren();
    return;
  }
  const { queries, capacity } = input;
  const steps = bestFit(queries, capacity, gamma);
  const last = steps.at(-1).fails ? steps.length - 1 : steps.length;
  position = Math.max(0, Math.min(position, last));
  const step = steps[position];
  const load = queries.reduce((sum, { chance, size }) => sum + chance * size, 0) / capacity;

  drawLaw(step ? step.law : steps.at(-1).after, step);
  listThresholds(steps);
  part("verdict").textContent = describe(step, queries.length, load);
  part("verdict").className = step?.fails ? "broken" : "";
  // A button that is really disabled would lose the keyboard's focus.
  part("back").setAttribute("aria-disabled", position === 0);
  part("next").setAttribute("aria-disabled", position === last);
}

for (const [name, move] of [["back", -1], ["next", 1]]) {
  part(name).addEventListener("click", () => {
    position += move;
    showBestFit();
  });
}
for (const name of ["queries", "capacity", "gamma"]) part(name).addEventListener("input", showBestFit);
window.addEventListener("resize", showBestFit);
showBestFit();
