// A chart in SVG whose vertical axis is a chance. It is drawn at its real width, so that its
// text stays readable on a phone.
"use strict";

class Plot {
  constructor(svg, [least, most], xLabel, yLabel) {
    const [width, height] = [svg.clientWidth, 300];
    const [left, right, top, bottom] = [38, width - 14, 26, height - 42];
    this.svg = svg;
    this.x = (value) => left + ((value - least) / (most - least)) * (right - left);
    this.y = (chance) => bottom - chance * (bottom - top);
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.setAttribute("height", height);

    for (const chance of [0, 0.25, 0.5, 0.75, 1]) {
      this.line([[least, chance], [most, chance]], "grid");
      this.text(left - 5, this.y(chance) + 4, chance, "end");
    }
    const every = Math.ceil(((most - least) * 22) / (right - left));
    for (let tick = Math.max(0, Math.ceil(least)); tick <= most; tick += every) {
      this.text(this.x(tick), bottom + 16, tick, "middle");
    }
    this.text((left + right) / 2, height - 6, xLabel, "middle");
    this.text(0, 12, yLabel, "start");
  }

  add(tag, attributes) {
    const element = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return this.svg.appendChild(element);
  }

  // The position is in pixels.
  text(x, y, words, anchor) {
    this.add("text", { x, y, "text-anchor": anchor }).textContent = words;
  }

  line(points, kind) {
    const pixels = points.map(([x, y]) => `${this.x(x).toFixed(1)},${this.y(y).toFixed(1)}`);
    this.add("polyline", { points: pixels.join(" "), class: kind });
  }

  bar(at, from, to, kind) {
    const [x, y] = [this.x(at - 0.4), this.y(to)];
    const [width, height] = [this.x(at + 0.4) - x, Math.max(0, this.y(from) - y)];
    this.add("rect", { x, y, width, height, class: kind });
  }
}
