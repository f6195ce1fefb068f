// The lookup of ratios. RATIOS holds the rows that the product certified during the build.
"use strict";

const LOOKUP_ROWS = [
  ["gamma", "γ*ₖ, the best ratio against the LP bound"],
  ["prophet", "The best ratio against the prophet"],
  ["simple_bound", "The simple guarantee, 1 − 1/√(2k)"],
  ["alaei", "Alaei's earlier guarantee"],
  ["static_threshold", "The earlier guarantee of one fixed price"],
  ["correlation_gap", "The earlier upper bound against the LP bound"],
];

function textElement(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function boundsElement(key, bounds) {
  if (!bounds) {
    const last = RATIOS.findLast((row) => row[key]).k;
    return textElement("dd", `This page has it up to k = ${last}.`);
  }
  const element = textElement("dd", `≥ ${bounds.lower}\n≤ ${bounds.upper}`);
  return Object.assign(element, { id: `lookup-${key}`, className: "bounds" });
}

function lookUp() {
  const typed = document.getElementById("lookup-k").value.trim();
  const result = document.getElementById("lookup-result");
  const row = /^\d+$/.test(typed) && RATIOS.find((each) => each.k === Number(typed));
  if (!row) {
    result.replaceChildren(textElement("p", `Type a whole number from 1 to ${RATIOS.length}.`));
    return;
  }
  const list = document.createElement("dl");
  for (const [key, name] of LOOKUP_ROWS) {
    list.append(textElement("dt", name), boundsElement(key, row[key]));
  }
  result.replaceChildren(list);
}

document.getElementById("lookup-k").addEventListener("input", lookUp);
lookUp();
