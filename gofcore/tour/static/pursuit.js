import { figure, Histogram, setMeter, Trace } from "./gauge.js";
import { alongRoute, carried, dot, mix } from "./geometry.js";
import { ascent, indexNamed, projected } from "./indices.js";
import { element } from "./surface.js";

const [PACE, LONGEST_LEG] = [1300, 1200]; // milliseconds a radian, and for one direction's climb
const AT_A_TOP = 0.01; // radians from it
let lastIndex = "divergence"; // the user's choice outlasts the tour, as the colouring does

// Projection pursuit by hand: the gauge, and the buttons that climb, search and take out.
export class Pursuit {
  constructor(explorer) {
    const part = (name) => explorer.part(name);
    Object.assign(this, { explorer, part, name: lastIndex });
    this.histogram = new Histogram(part("histogram"), explorer);
    this.trace = new Trace(part("trace"), explorer);
    part("index").addEventListener("change", (event) => {
      if (!explorer.playing) explorer.stop();
      this.choose(event.target.value);
      explorer.report();
    });
    part("climb").addEventListener("click", () => this.climb());
    part("seek").addEventListener("click", () => this.search());
    part("take").addEventListener("click", (event) => event.detail < 2 && this.takeOut());
  }

  get model() {
    return this.explorer.model;
  }

  // The searches and the critical values come later than the cloud.
  update(name = this.name) {
    const { indices } = this.model.pursuit;
    if (indices.some(({ title }, j) => this.part("index").options[j]?.text !== title)) {
      const options = indices.map((each) =>
        element("option", "", each.title, { value: each.name }),
      );
      this.part("index").replaceChildren(...options);
    }
    this.choose(name);
  }

  choose(name) {
    const { indices, divergence, k, level } = this.model.pursuit;
    if (name !== this.name) this.restart();
    this.chosen = indices.find((each) => each.name === name) ?? indices[0];
    const { meaning, plane, critical, lacking } = this.chosen;
    this.part("index").value = this.name = lastIndex = this.chosen.name;
    this.index = indexNamed(this.name, divergence);
    const mark = () =>
      `Searching ${k} dimension${k > 1 ? "s" : ""} of Gaussian noise passes the orange mark ` +
      `(${figure(critical)}) in only ${Number((100 * level).toPrecision(3))}% of samples.`;
    const about = critical === null ? lacking || "Simulating noise, to set the mark…" : mark();
    this.part("meaning").textContent = `${meaning}. ${about}`;
    this.part("climb").disabled = k < 2;
    this.part("seek").disabled = k < 2 || !plane;
    this.part("take").disabled = !this.model.pursuit.mayTake;
    this.part("take").hidden = !(this.explorer.onTake || this.model.filters);
    this.explorer.redraw("index");
  }

  restart() {
    this.trace.values = [];
    this.highest = 0;
  }

  // First the horizontal direction, and then the vertical one, while that stays. From a top,
  // a higher vertical direction is turned across, where it can climb freely and be taken out.
  climb() {
    const { explorer, index } = this;
    explorer.takeOver("Climbing…");
    this.trace.values = this.trace.values.slice(-1);
    const follow = (frames, then) => {
      const { angle, frameAt } = alongRoute(frames);
      explorer.follow(frameAt, Math.min(LONGEST_LEG, PACE * angle), then);
    };
    const [x, y] = this.model.frame;
    let route = carried(ascent(index, this.model.ownZ, x), y);
    if (alongRoute(route).angle < AT_A_TOP && this.valueAlong(y) > this.valueAlong(x)) {
      const halfway = [
        mix(x, Math.SQRT1_2, y, Math.SQRT1_2),
        mix(x, -Math.SQRT1_2, y, Math.SQRT1_2),
      ];
      route = [[x, y], halfway, ...carried(ascent(index, this.model.ownZ, y), mix(x, -1, x, 0))];
    }
    follow(route, () => {
      const [top, up] = this.model.frame;
      const frames = ascent(index, this.model.ownZ, up, top).map((v) => [top, v]);
      follow(frames, () => explorer.name({ description: this.atTop() }));
    });
  }

  valueAlong(axis) {
    return this.index(projected(this.model.ownZ, axis)).value;
  }

  atTop() {
    const [{ largest }, top] = [this.chosen, "The nearest top of the index."];
    const [across, up] = this.model.frame.map((axis) => this.valueAlong(axis));
    if (up > across) return `${top} Up is higher: climb again to turn it across.`;
    const isLower = largest !== null && largest - across > 0.02 * Math.abs(largest);
    return isLower ? `${top} Search finds a higher one.` : top;
  }

  search() {
    this.explorer.touched = true;
    this.trace.values = this.trace.values.slice(-1);
    // An axis and its opposite show the same, and the nearer one spares half a turn.
    const plane = this.chosen.plane.map((v, i) =>
      mix(v, dot(v, this.model.frame[i]) < 0 ? -1 : 1, v, 0),
    );
    const description =
      "Across, the highest index that the search found; up, the highest after it.";
    this.explorer.glideTo({ plane, description });
  }

  takeOut() {
    const { explorer, model } = this;
    explorer.finish();
    const axis = model.frame[0];
    if (explorer.onTake) {
      explorer.takeOver("Taking it out…");
      return explorer.onTake(axis);
    }
    const weights = model.filters.reduce((sum, filter, j) => mix(filter, axis[j], sum, 1), []);
    const listed = [...model.taken, weights].map(
      (each) => `[${each.map((x) => Number(x.toPrecision(8))).join(", ")}]`,
    );
    explorer.showCode(`gc.decompose(data, directions=[${listed.join(", ")}]${model.options})`);
    const description = "Run the code below. To go on in the rest, give gc.explore the same list.";
    explorer.name({ description });
  }

  // A view below the mark is not shown to be noise, and the page may have other evidence for it.
  hint(across) {
    const { critical, largest } = this.chosen;
    if (critical === null || across > critical) return "";
    if (largest > critical) return "This view is below the mark, but Search finds one above it.";
    return "No view passes with this index. Another index, a lower k or other tests may see more.";
  }

  measure() {
    this.histogram.measure();
    this.trace.measure();
  }

  draw() {
    const { ownZ, frame, pursuit } = this.model;
    const { critical, largest } = this.chosen;
    const values = (pursuit.k > 1 ? frame : [[1, 0]]).map((axis) => projected(ownZ, axis));
    const heights = values.map((y) => this.index(y).value);
    this.highest = Math.max(this.highest, ...heights);
    const top = Math.max(
      1.1 * Math.max(this.highest, largest),
      1.6 * (critical ?? this.highest),
      1e-3,
    );
    this.part("hint").textContent = this.hint(heights[0]);
    this.histogram.draw(values[0]);
    this.trace.add(heights[0]);
    this.trace.draw(top, critical);
    this.explorer.root.querySelectorAll("[role=meter]").forEach((meter, i) => {
      meter.hidden = i >= heights.length;
      if (!meter.hidden) setMeter(meter, heights[i], top, critical);
    });
  }
}
