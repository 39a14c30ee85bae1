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

class LinePlot extends Surface {
  measure() {
    super.measure();
    this.xs = this.model.lines.x.map((value) => this.across(value));
  }

  across(value) {
    const { x } = this.model.lines;
    if (x.length === 1) return this.width / 2;
    return PAD + ((this.width - 2 * PAD) * (value - x[0])) / (x.at(-1) - x[0]);
  }

  up(value) {
    return PAD + ((this.height - 2 * PAD) * (this.high - value)) / (this.high - this.low);
  }

  stroke(pen, values, offset = 0) {
    pen.beginPath();
    if (this.xs.length === 1) pen.moveTo(this.xs[0] - 40, this.up(values[offset]));
    for (let j = 0; j < this.xs.length; j++) pen.lineTo(this.xs[j], this.up(values[offset + j]));
    pen.stroke();
  }
}

// The curves, or a table's rows in parallel coordinates.
export class Lines extends LinePlot {
  measure() {
    super.measure();
    [this.low, this.high] = [Infinity, -Infinity];
    for (const value of this.model.values) {
      if (value < this.low) this.low = value;
      if (value > this.high) this.high = value;
    }
    this.high += this.high === this.low;
    this.ticks?.remove();
    this.ticks = this.box.appendChild(element("div", "ticks"));
    this.writeTicks();
  }

  writeTicks() {
    const { x, columns, offset, unit, xTitle, yTitle } = this.model.lines;
    const tick = (side, text, style) => {
      Object.assign(
        this.ticks.appendChild(element("span", side, text, { title: text })).style,
        style,
      );
    };
    for (const value of roundValues(offset + this.low * unit, offset + this.high * unit, 6)) {
      tick("y", value, { top: `${this.up((value - offset) / unit)}px` });
    }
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
        tick("x", value, { left: `${this.across(value)}px` });
      }
    }
    tick("x-title", xTitle);
    tick("y-title", yTitle);
  }

  drawAll() {
    this.drawRows(this.cleared("all"), this.model.drawnLines, 0.7);
  }

  drawSelected() {
    this.drawRows(this.cleared("selected"), this.model.lit(this.model.drawnLines), 1);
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

  drawHovered(pen, row) {
    pen.lineWidth = 2.5;
    this.stroke(pen, this.model.values, row * this.model.m);
  }

  // A function from a row to the height of its line at x.
  heightsAt(x) {
    const { values, m } = this.model;
    const before = Math.max(
      0,
      this.xs.findLastIndex((each) => each <= x),
    );
    const after = Math.min(m - 1, before + 1);
    const share = after > before ? (x - this.xs[before]) / (this.xs[after] - this.xs[before]) : 0;
    return (row) =>
      this.up((1 - share) * values[row * m + before] + share * values[row * m + after]);
  }

  nearest(x, y) {
    const height = this.heightsAt(x);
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
    const even = Array.from({ length: 25 }, (_, j) => left + ((right - left) * j) / 24);
    const places = [...even, ...this.xs.filter((x) => x > left && x < right)];
    const gates = places.map((x) => [this.heightsAt(x), ...spanAt(polygon, x)]);
    const side = (row, [height, top, bottom]) => (height(row) > bottom) - (height(row) < top);
    return this.model.rowsWhere((row) => {
      const first = side(row, gates[0]);
      return first === 0 || gates.some((gate) => side(row, gate) !== first);
    });
  }
}

// What one step to the right, and one step up, adds to an observation.
export class Shapes extends LinePlot {
  drawAll() {
    const { frame, shapes, m } = this.model;
    const both = frame.map((axis) =>
      this.xs.map((_, j) => axis.reduce((sum, weight, i) => sum + weight * shapes[i * m + j], 0)),
    );
    this.high = Math.max(...both.flat().map(Math.abs)) || 1;
    this.low = -this.high;
    const pen = Object.assign(this.cleared("all"), { strokeStyle: `${GREY}88` });
    this.stroke(pen, new Float32Array(m));
    this.stroke(Object.assign(pen, { lineWidth: 2.5, strokeStyle: ACROSS }), both[0]);
    pen.setLineDash([7, 4]);
    this.stroke(Object.assign(pen, { strokeStyle: UP }), both[1]);
    pen.setLineDash([]);
  }
}
