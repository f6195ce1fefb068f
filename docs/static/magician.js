// The magician's levels in the Poisson limit (the paper's Definition 3). All numbers are estimates.
"use strict";

const STEPS_PER_UNIT = 400;

// A level receives the queries that the levels below it cannot take. Only the last has no limit.
function levelSlopes(levels, theta) {
  const served = levels.map((level) => Math.min(theta, 1 - level));
  served[served.length - 1] = theta;
  return served.map((upToHere, l) => upToHere - (l === 0 ? 0 : served[l - 1]));
}

// Return the k levels at each step of time from 0 to k, by the midpoint method.
function magicianLevels(k, theta) {
  const moved = (levels, slopes, time) => levels.map((level, l) => level + time * slopes[l]);
  const history = [Array(k).fill(0)];
  for (let step = 0; step < k * STEPS_PER_UNIT; step++) {
    const now = history[step];
    const halfway = moved(now, levelSlopes(now, theta), 0.5 / STEPS_PER_UNIT);
    history.push(moved(now, levelSlopes(halfway, theta), 1 / STEPS_PER_UNIT));
  }
  return history;
}

// Return the first step at which the last level is past its limit, or -1.
function overflowStep(history, theta) {
  return history.findIndex((levels) => levels.at(-1) > 1 - theta + 1e-9);
}

function estimatedRatio(k) {
  let [low, high] = [0, 1];
  while (high - low > 1e-6) {
    const theta = (low + high) / 2;
    if (overflowStep(magicianLevels(k, theta), theta) < 0) low = theta;
    else high = theta;
  }
  return low;
}

const part = (name) => document.getElementById(`magician-${name}`);
const ratios = new Map();
let playing = null;

function drawLevels(k, theta, history, now, overflow) {
  const plot = new Plot(part("plot"), [0, k], "time", "chance that at least l units are gone");
  const curve = (l, from, to) =>
    history.slice(from, to + 1).map((levels, n) => [(from + n) / STEPS_PER_UNIT, Math.min(1, levels[l])]);
  for (let l = 0; l < k; l++) {
    plot.line(curve(l, 0, history.length), "later");
    plot.line(curve(l, 0, now), l === k - 1 ? "level last" : "level");
  }
  if (overflow >= 0) plot.line(curve(k - 1, overflow, now), "overflow");
  plot.line([[0, 1 - theta], [k, 1 - theta]], "limit");
  plot.text(plot.x(0) + 4, plot.y(1 - theta) - 5, "1 − θ", "start");
}

function showMagician() {
  const [k, theta] = [part("k").valueAsNumber, part("theta").valueAsNumber];
  const history = magicianLevels(k, theta);
  const now = Math.round((part("time").valueAsNumber / 100) * k * STEPS_PER_UNIT);
  const overflow = overflowStep(history, theta);
  if (!ratios.has(k)) ratios.set(k, estimatedRatio(k));

  part("k-shown").textContent = k;
  part("theta-shown").textContent = theta.toFixed(3);
  part("time-shown").textContent = (now / STEPS_PER_UNIT).toFixed(2);
  drawLevels(k, theta, history, now, overflow);

  const outcome =
    overflow < 0
      ? "The last level stays within its limit, so the promise is kept."
      : `The last level overflows at about the time ${(overflow / STEPS_PER_UNIT).toFixed(2)}, so the promise is broken.`;
  const verdict = `${outcome} For k = ${k}, the estimate of γ*ₖ is ${ratios.get(k).toFixed(4)}.`;
  // A screen reader announces each change, so an unchanged verdict is left alone.
  if (part("verdict").textContent !== verdict) part("verdict").textContent = verdict;
  part("verdict").className = overflow < 0 ? "" : "broken";
  const levels = history[now].map((level) => Math.min(1, level).toFixed(3));
  part("levels").textContent = `Estimated levels at this time, from the first to the last: ${levels.join(", ")}.`;
}

function togglePlaying() {
  const time = part("time");
  if (playing) {
    clearInterval(playing);
    playing = null;
  } else {
    if (time.value === time.max) time.value = 0;
    playing = setInterval(() => {
      time.stepUp();
      showMagician();
      if (time.value === time.max) togglePlaying();
    }, 50);
  }
  part("play").textContent = playing ? "Pause" : "Play";
}

for (const name of ["k", "theta", "time"]) part(name).addEventListener("input", showMagician);
part("play").addEventListener("click", togglePlaying);
window.addEventListener("resize", showMagician);
showMagician();
