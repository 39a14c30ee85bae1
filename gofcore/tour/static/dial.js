import { dot, dragged } from "./geometry.js";
import { element } from "./surface.js";

const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const STEP = 0.08;

// Where each named axis points in the current plane. Dragging one turns the plane.
export class Dial {
  constructor(box, explorer) {
    Object.assign(this, { box, explorer });
  }

  build() {
    this.box.replaceChildren();
    this.handles = this.explorer.model.handles.map(([name, axis]) => {
      const label = `Axis ${name}: drag it, or use the arrow keys`;
      const knob = element("button", "knob", "", { "aria-label": label, title: label });
      const spoke = element("div", "spoke");
      knob.append(element("span", "", name));
      this.listen(knob, axis);
      this.box.append(spoke, knob);
      return { axis, knob, spoke };
    });
  }

  placeOf(axis) {
    return this.explorer.model.frame.map((v) => dot(v, axis));
  }

  listen(knob, axis) {
    const moveTo = (place) =>
      this.explorer.turnByHand(dragged(this.explorer.model.frame, axis, place));
    knob.addEventListener("pointerdown", (event) => knob.setPointerCapture(event.pointerId));
    knob.addEventListener("pointermove", (event) => {
      if (!knob.hasPointerCapture(event.pointerId)) return;
      const { left, top, width } = this.box.getBoundingClientRect();
      moveTo([(2 * (event.clientX - left)) / width - 1, 1 - (2 * (event.clientY - top)) / width]);
    });
    knob.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(STEPS, event.key)) return;
      event.preventDefault();
      moveTo(this.placeOf(axis).map((value, i) => value + STEP * STEPS[event.key][i]));
    });
  }

  draw() {
    for (const { axis, knob, spoke } of this.handles) {
      const [x, y] = this.placeOf(axis);
      const length = Math.hypot(x, y);
      Object.assign(knob.style, { left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%` });
      Object.assign(spoke.style, { width: `${50 * length}%`, rotate: `${-Math.atan2(y, x)}rad` });
      knob.classList.toggle("short", length < 0.25);
      knob.classList.toggle("leftward", x < 0);
    }
  }
}
