import { spanAt } from "./geometry.js";
import { ACROSS, GREY, UP } from "./model.js";
import { element, Surface } from "./surface.js";

const PAD = 8;
const MOST_NAMES = 20;

function roundValues(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * [1, 2, 5, 10].find((each) => each * power * most >= high - low);
  const first = Math.ceil(low / step);
  const count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, j) => Number(((first + j) * step).toPrecision(12)));
}

// Lines in one panel, or in several above each other. Values run from 0 to 1 within a panel.
class LinePlot extends Surface {
  measure() {
    super.measure();
    const { x, panels } = this.model.lines;
    this.xs = x.map((value) => this.across((value - x[0]) / (x.at(-1) - x[0])));
    this.pitch = (this.height + this.gap) / panels.length;
  }

  across(share) {
    return PAD + (this.width - 2 * PAD) * (Number.isNaN(share) ? 0.5 : share);
  }

  up(value, panel) {
    return panel * this.pitch + 3 + (this.pitch - this.gap - 6) * (1 - value);
  }

  stroke(pen, values, offset = 0) {
    const { xs } = this;
    pen.beginPath();
    for (const panel of this.model.lines.panels.keys()) {
      const heightOf = (j) => this.up(values[offset + panel * xs.length + j], panel);
      let lifted = xs.length > 1;
      if (!lifted) pen.moveTo(xs[0] - 40, heightOf(0));
      for (let j = 0; j < xs.length; j++) {
        const y = heightOf(j);
        if (lifted) pen.moveTo(xs[j], y);
        else pen.lineTo(xs[j], y);
        lifted = Number.isNaN(y);
      }
    }
    pen.stroke();
  }
}

// The curves, or a table's rows in parallel coordinates.
export class Lines extends LinePlot {
  gap = 20;

  measure() {
    super.measure();
    this.ticks?.remove();
    this.ticks = this.box.appendChild(element("div", "ticks"));
    this.writeTicks();
  }

  writeTicks() {
    const { x, columns, panels, xTitle } = this.model.lines;
    const tick = (side, text, style) => {
      const made = element("span", side, text, { title: text });
      Object.assign(this.ticks.appendChild(made).style, style);
    };
    panels.forEach(({ offset, unit, title }, panel) => {
      for (const value of roundValues(offset, offset + unit, panels.length > 2 ? 3 : 6)) {
        tick("y", value, { top: `${this.up((value - offset) / unit, panel)}px` });
      }
      tick("y-title", title, { bottom: `${this.height - panel * this.pitch + 3}px` });
    });
    if (columns) {
      const every = Math.ceil(columns.length / MOST_NAMES);
      const level = columns.length <= 5;
      const maxWidth = `${level ? Math.min(120, this.width / columns.length) : 60}px`;
      for (let j = 0; j < columns.length; j += every) {
        tick(level ? "x" : "x slanted", columns[j], { left: `${this.xs[j]}px`, maxWidth });
        tick("rule", "", { left: `${this.xs[j]}px` });
      }
    } else {
      for (const value of roundValues(x[0], x.at(-1), 7)) {
        tick("x", value, { left: `${this.across((value - x[0]) / (x.at(-1) - x[0]))}px` });
      }
    }
    tick("x-title", xTitle);
  }

  drawAll() {
    this.drawRows(this.cleared("all"), this.model.drawnLines, 0.7);
  }

  drawSelected() {
    const [pen, rows] = [this.cleared("selected"), this.model.lit(this.model.drawnLines)];
    this.drawRows(pen, rows, 1);
    this.drawDots(pen, new Set(rows), (row) => this.model.colourOf(row), 2.5);
  }

  drawRows(pen, rows, opacity) {
    const { model } = this;
    const faint = opacity * Math.min(1, 11 / Math.sqrt(rows.length));
    for (const row of rows.toSorted((a, b) => b - a)) {
      pen.lineWidth = rows.length <= 20 || (row < 5 && model.outliers.has(row)) ? 2 : 1;
      pen.globalAlpha = model.outliers.has(row) ? Math.max(faint, 0.8) : faint;
      pen.strokeStyle = model.colourOf(row);
      this.stroke(pen, model.values, row * model.m);
    }
  }

  // The points that were seen, of curves at their own times: row, panel, time and value.
  drawDots(pen, rows, colourOf, radius) {
    const { dots } = this.model;
    for (let j = 0; j < dots.length; j += 4) {
      if (!rows.has(dots[j])) continue;
      pen.fillStyle = colourOf(dots[j]);
      pen.beginPath();
      pen.arc(this.across(dots[j + 2]), this.up(dots[j + 3], dots[j + 1]), radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  drawHovered(pen, row) {
    pen.lineWidth = 2.5;
    this.stroke(pen, this.model.values, row * this.model.m);
    this.drawDots(pen, new Set([row]), () => pen.strokeStyle, 4);
  }

  // A function from a row to the height of its line at x, in the panel that holds y.
  heightsAt(x, y) {
    const { values, m, lines } = this.model;
    const { xs } = this;
    const panel = Math.max(
      0,
      Math.min(lines.panels.length - 1, Math.floor((y + this.gap / 2) / this.pitch)),
    );
    const before = Math.max(
      0,
      xs.findLastIndex((each) => each <= x),
    );
    const after = Math.min(xs.length - 1, before + 1);
    const share = after > before ? (x - xs[before]) / (xs[after] - xs[before]) : 0;
    return (row) => {
      const start = row * m + panel * xs.length;
      return this.up((1 - share) * values[start + before] + share * values[start + after], panel);
    };
  }

  nearest(x, y) {
    const height = this.heightsAt(x, y);
    let [best, least] = [-1, 12];
    for (const row of this.model.drawnLines) {
      const distance = Math.abs(height(row) - y);
      if (distance < least) [best, least] = [row, distance];
    }
    return best;
  }

  // The lines that pass through the polygon, which may be no more than a stroke across them.
  within(polygon) {
    const corners = polygon.map(([x]) => x);
    const [left, right] = [Math.min(...corners), Math.max(...corners)];
    const middle = polygon.reduce((sum, [, y]) => sum + y, 0) / polygon.length;
    const even = Array.from({ length: 25 }, (_, j) => left + ((right - left) * j) / 24);
    const places = [...even, ...this.xs.filter((x) => x > left && x < right)];
    const gates = places.map((x) => [this.heightsAt(x, middle), ...spanAt(polygon, x)]);
    return this.model.rowsWhere((row) => {
      let [above, below] = [false, false];
      return gates.some(([height, top, bottom]) => {
        const y = height(row);
        above ||= y <= bottom;
        below ||= y >= top;
        return above && below;
      });
    });
  }
}

// What one step to the right, and one step up, adds to an observation.
export class Shapes extends LinePlot {
  gap = 0;

  drawAll() {
    const { frame, shapes, m } = this.model;
    const both = frame.map((axis) =>
      Array.from({ length: m }, (_, j) =>
        axis.reduce((sum, x, i) => sum + x * shapes[i * m + j], 0),
      ),
    );
    const reach = 2 * Math.max(...both.flat().map(Math.abs)) || 1;
    const [across, up] = both.map((shape) => shape.map((value) => 0.5 + value / reach));
    const pen = Object.assign(this.cleared("all"), { strokeStyle: `${GREY}88` });
    this.stroke(pen, Array(m).fill(0.5));
    this.stroke(Object.assign(pen, { lineWidth: 2.5, strokeStyle: ACROSS }), across);
    pen.setLineDash([7, 4]);
    this.stroke(Object.assign(pen, { strokeStyle: UP }), up);
    pen.setLineDash([]);
  }
}
