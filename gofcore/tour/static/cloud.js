import { isInside } from "./geometry.js";
import { Surface } from "./surface.js";

const MARGIN = 14;
const REACH = 14; // pixels within which the pointer finds a point

// The scores in the current plane, on one scale across and up.
export class Cloud extends Surface {
  fit() {
    const [low, high] = [
      [Infinity, Infinity],
      [-Infinity, -Infinity],
    ];
    for (const row of [...this.model.drawnPoints, ...this.model.lit(this.model.drawnPoints)]) {
      this.model.place(row).forEach((value, i) => {
        [low[i], high[i]] = [Math.min(low[i], value), Math.max(high[i], value)];
      });
    }
    const room = [this.width, this.height].map(
      (size, i) => (size - 2 * MARGIN) / (high[i] - low[i]),
    );
    return [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, Math.min(...room)];
  }

  onScreen(row) {
    const [x, y] = this.model.place(row);
    const [centreX, centreY, scale] = this.window;
    return [this.width / 2 + (x - centreX) * scale, this.height / 2 - (y - centreY) * scale];
  }

  // While the tour plays the window follows slowly, or the whole cloud would shake.
  drawAll(follow = 1) {
    const fit = this.fit();
    this.window = follow === 1 ? fit : this.window.map((now, i) => now + follow * (fit[i] - now));
    this.drawPoints(this.cleared("all"), this.model.drawnPoints, 0.8);
  }

  drawSelected() {
    this.drawPoints(this.cleared("selected"), this.model.lit(this.model.drawnPoints), 1);
  }

  drawPoints(pen, rows, opacity) {
    const { model } = this;
    const radius = model.n > 800 ? 2.2 : model.n > 200 ? 3 : 3.8;
    pen.globalAlpha = opacity;
    for (const row of rows.toSorted((a, b) => b - a)) {
      const place = this.onScreen(row);
      pen.fillStyle = pen.strokeStyle = model.colourOf(row);
      pen.beginPath();
      if (row < model.newPvalues.length) {
        pen.rect(place[0] - radius, place[1] - radius, 2 * radius, 2 * radius);
      } else pen.arc(...place, radius, 0, 2 * Math.PI);
      pen.fill();
      if (model.outliers.has(row)) {
        pen.beginPath();
        pen.arc(...place, radius + 2.5, 0, 2 * Math.PI);
        pen.stroke();
      }
    }
  }

  drawHovered(pen, row) {
    pen.lineWidth = 2.5;
    pen.beginPath();
    pen.arc(...this.onScreen(row), 7, 0, 2 * Math.PI);
    pen.stroke();
  }

  nearest(x, y) {
    let [best, least] = [-1, REACH];
    for (const row of this.model.drawnPoints) {
      const [px, py] = this.onScreen(row);
      const distance = Math.hypot(px - x, py - y);
      if (distance < least) [best, least] = [row, distance];
    }
    return best;
  }

  within(polygon) {
    return this.model.rowsWhere((row) => isInside(polygon, ...this.onScreen(row)));
  }
}
