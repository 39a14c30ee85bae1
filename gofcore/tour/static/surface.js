import { GREY } from "./model.js";

// Text only ever enters the page here, and as text.
export function element(tag, className, text = "", attributes = {}) {
  const made = Object.assign(document.createElement(tag), { className, textContent: text });
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

// Three canvases, one above another, so that a hover redraws next to nothing.
export class Surface {
  constructor(box, explorer) {
    Object.assign(this, { box, explorer, lasso: null });
    this.layers = {};
    for (const name of ["all", "selected", "pointer"]) {
      this.layers[name] = box.appendChild(element("canvas", name));
    }
  }

  get model() {
    return this.explorer.model;
  }

  measure() {
    this.width = this.box.clientWidth;
    this.height = this.box.clientHeight;
    for (const canvas of Object.values(this.layers)) {
      canvas.width = this.width * devicePixelRatio;
      canvas.height = this.height * devicePixelRatio;
    }
  }

  cleared(layer) {
    const pen = this.layers[layer].getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    return Object.assign(pen, { globalAlpha: 1, lineWidth: 1, lineJoin: "bevel" });
  }

  drawPointer() {
    const pen = this.cleared("pointer");
    pen.strokeStyle = getComputedStyle(this.box).color;
    if (this.model.hovered >= 0) this.drawHovered(pen, this.model.hovered);
    if (this.lasso) {
      Object.assign(pen, { lineWidth: 1, fillStyle: `${GREY}22` });
      pen.beginPath();
      for (const corner of this.lasso) pen.lineTo(...corner);
      pen.closePath();
      pen.fill();
      pen.stroke();
    }
  }

  // A subclass says which row is `nearest` to a place, and which rows lie `within` a polygon.
  listen() {
    const { box, explorer } = this;
    const at = (event) => {
      const { left, top } = box.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    };
    let kept = [];
    box.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      box.setPointerCapture(event.pointerId);
      explorer.stop();
      kept = event.shiftKey ? [...this.model.selected] : [];
      this.lasso = [at(event)];
    });
    box.addEventListener("pointermove", (event) => {
      const [x, y] = at(event);
      if (!this.lasso) return explorer.hover(this.nearest(x, y));
      const [lastX, lastY] = this.lasso.at(-1);
      if (Math.hypot(x - lastX, y - lastY) < 4) return;
      this.lasso.push([x, y]);
      explorer.hover(-1);
      explorer.select([...kept, ...this.within(this.lasso)], false);
    });
    box.addEventListener("pointerup", (event) => {
      if (!this.lasso) return;
      const rows = this.lasso.length > 1 ? this.within(this.lasso) : [this.nearest(...at(event))];
      this.lasso = null;
      explorer.select([...kept, ...rows.filter((row) => row >= 0)]);
    });
    box.addEventListener("pointercancel", () => {
      this.lasso = null;
      explorer.select(kept);
    });
    box.addEventListener("pointerleave", () => explorer.hover(-1));
  }
}
