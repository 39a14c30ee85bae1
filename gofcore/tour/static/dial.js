import { dot, dragged } from "./geometry.js";
import { element } from "./surface.js";

const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const KINDS = {
  column: "",
  principal: ", a principal component",
  basis: ", a basis function",
  component: ", a component found",
};
const STEP = 0.08;

// Where each named axis points in the current plane. Dragging one turns the plane.
export class Dial {
  constructor(box, explorer) {
    Object.assign(this, { box, explorer });
  }

  build() {
    this.box.replaceChildren();
    this.handles = this.explorer.model.handles.map(([name, axis, kind]) => {
      const label = `Axis ${name}${KINDS[kind]}: drag it, or use the arrow keys`;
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
    const placed = this.handles.map((handle) => ({ ...handle, place: this.placeOf(handle.axis) }));
    const named = []; // the longest first, so that no name prints over another
    placed.sort((a, b) => Math.hypot(...b.place) - Math.hypot(...a.place));
    for (const { place, knob, spoke } of placed) {
      const [x, y] = place;
      const length = Math.hypot(x, y);
      Object.assign(knob.style, { left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%` });
      Object.assign(spoke.style, { width: `${50 * length}%`, rotate: `${-Math.atan2(y, x)}rad` });
      const crowded = named.some(([px, py]) => Math.abs(px - x) < 0.6 && Math.abs(py - y) < 0.2);
      if (!crowded) named.push([x, y]);
      knob.classList.toggle("nameless", crowded);
      knob.classList.toggle("leftward", x < 0);
    }
  }
}
