import { Cloud } from "./cloud.js";
import { Dial } from "./dial.js";
import { frameOf, mix, path, randomFrame } from "./geometry.js";
import { legendOf } from "./legend.js";
import { Lines, Shapes } from "./lines.js";
import { List } from "./list.js";
import { Model } from "./model.js";
import { element } from "./surface.js";

const [GLIDE, LEG] = [900, 4500]; // milliseconds to a named view, and from one plane to the next
const HINT = "Point at anything to see it everywhere. Draw a loop to select; hold Shift to add.";
let lastColouring = null; // the user's choice outlasts the tour, which starts afresh after a Drop

// Holds the parts together, and redraws at most once a frame whatever has changed.
export class Explorer {
  // `onSelect` gets the selected rows' numbers in the data. Without it, code for them is shown.
  constructor(root, onSelect) {
    Object.assign(this, { root, onSelect, changed: new Set(), motion: null });
    this.cloud = new Cloud(this.part("cloud"), this);
    this.lines = new Lines(this.part("lines"), this);
    this.shapes = new Shapes(this.part("shapes"), this);
    this.dial = new Dial(this.part("dial"), this);
    this.list = new List(this.part("list"), this.part("search"), this);
    this.cloud.listen();
    this.lines.listen();
    this.part("play").addEventListener("click", () => (this.playing ? this.stop() : this.play()));
    this.part("clear").addEventListener("click", () => this.select([]));
    this.part("turn").addEventListener("click", () => this.turnToSelection());
    this.part("colour").addEventListener("change", (event) => {
      this.ownColour = true;
      lastColouring = event.target.value;
      this.colourBy(event.target.value);
    });
    root.addEventListener("keydown", (event) => event.key === "Escape" && this.select([]));
    new ResizeObserver(() => this.model && this.redraw("size")).observe(root);
  }

  part(name) {
    return this.root.querySelector(`.${name}`);
  }

  // Later findings, or other scores of the same sample, leave the selection and the colouring.
  show(data) {
    const before = this.model?.sample === data.sample ? this.model : null;
    const findings = (each) => JSON.stringify([each.space, each.views, [...each.outliers]]);
    if (before && findings(before) === findings(data)) return;
    const sameSpace = before?.space === data.space && before.k <= data.k;
    this.model = new Model(data);
    this.stop();
    if (before) {
      const rows = new Set([...before.selected].map((row) => before.rows[row]));
      this.model.selected = new Set(this.model.rowsWhere((row) => rows.has(data.rows[row])));
    } else {
      const rows = new Set(data.selection);
      this.model.selected = new Set(this.model.rowsWhere((row) => rows.has(data.rows[row])));
      Object.assign(this, { touched: false, ownColour: data.keepColour });
    }
    const kept = !data.keepColour && data.colourings.find(({ name }) => name === lastColouring);
    this.ownColour ||= Boolean(kept);
    if (sameSpace) this.model.frame = before.frame.map((v) => mix(Array(data.k).fill(0), 0, v, 1));
    this.buildControls();
    this.colourBy(kept?.name ?? (before && this.touched ? before.colouring.name : data.colour));
    if (!sameSpace) this.name(data.views[0]);
    else if (this.touched) this.name(this.view);
    else this.glideTo(data.views[0]);
    this.redraw("size");
  }

  buildControls() {
    const { model } = this;
    const buttons = model.views.map((view) => {
      const button = element("button", "", view.name);
      button.addEventListener("click", () => {
        this.touched = true;
        this.glideTo(view);
      });
      return button;
    });
    this.part("views").replaceChildren(...buttons);
    const ways = model.colourings.map(({ name }) => element("option", "", name, { value: name }));
    this.part("colour").replaceChildren(...ways);
    this.part("note").textContent = model.note;
    this.part("noun").textContent = model.noun;
    this.root.style.setProperty("--panels", model.lines.panels.length);
    this.dial.build();
    this.list.filter();
  }

  name(view) {
    this.view = view;
    this.part("about").textContent = view.description;
    for (const button of this.part("views").children) {
      button.setAttribute("aria-pressed", button.textContent === view.name);
    }
  }

  colourBy(name) {
    this.model.colourBy(name);
    this.part("colour").value = this.model.colouring.name;
    this.part("legend").replaceChildren(...legendOf(this));
    this.redraw("colours");
  }

  move(plane, duration, ease) {
    const along = path(this.model.frame, plane);
    this.motion = { frameAt: (t) => along(ease(t)), duration, start: performance.now() };
    this.redraw("frame");
  }

  glideTo(view) {
    this.stop();
    this.name(view);
    if (view.colour && !this.ownColour) this.colourBy(view.colour);
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.move(view.plane, still ? 1 : GLIDE, (t) => t * t * (3 - 2 * t));
  }

  turnToSelection() {
    const { model } = this;
    const plane = frameOf(
      [...model.selected].map((row) => model.point(row)),
      model.frame,
    );
    this.glideTo({ plane, description: "Across, from the centre of the cloud to the selection." });
  }

  play() {
    const { handles, views } = this.model;
    const axes = [...handles.map(([, axis]) => axis), ...views.flatMap((view) => view.plane)];
    this.playing = this.touched = true;
    this.part("play").textContent = "Pause";
    this.name({ description: "Turning through random blends of the named views and axes." });
    this.move(randomFrame(axes), LEG, (t) => t);
  }

  stop() {
    if (this.playing) this.name({ description: "A plane on the way. Drag an axis to adjust it." });
    Object.assign(this, { playing: false, motion: null });
    this.part("play").textContent = "Play";
  }

  turnByHand(frame) {
    this.stop();
    this.touched = true;
    this.model.frame = frame;
    this.name({ description: "A plane of your own." });
    this.redraw("frame");
  }

  hover(row) {
    if (row === this.model.hovered) return;
    this.model.hovered = row;
    this.redraw("pointer");
  }

  select(rows, final = true) {
    const { model } = this;
    this.touched = true;
    model.selected = new Set(rows);
    this.redraw("selection");
    if (!final) return;
    const numbers = [...model.selected].map((row) => model.rows[row]).sort((a, b) => a - b);
    if (this.onSelect) return this.onSelect(numbers);
    const code = `gc.prepare(data, {"step": "keep", "rows": [${numbers.join(", ")}]})`;
    Object.assign(this.part("code"), { value: code, hidden: !numbers.length });
  }

  status() {
    const { model } = this;
    const row = model.hovered;
    if (row < 0)
      return model.selected.size ? `${model.count(model.selected.size)} selected.` : HINT;
    const facts = [model.colouring.levels?.[model.codes[row]], model.outliers.get(row)];
    const odd = `outlyingness ${model.outlyingness[row].toFixed(2)}`;
    return `${model.labels[row]}: ${[odd, ...facts.filter(Boolean)].join(" · ")}`;
  }

  redraw(what) {
    if (!this.changed.size) requestAnimationFrame(() => this.draw());
    this.changed.add(what);
  }

  draw() {
    const { changed, model, cloud, lines, shapes, motion } = this;
    const any = (...names) => ["size", ...names].some((name) => changed.has(name));
    this.changed = new Set();
    if (!this.root.clientWidth) return; // hidden or gone; its next size brings it back
    if (motion) {
      const t = Math.min(1, (performance.now() - motion.start) / motion.duration);
      model.frame = motion.frameAt(t);
      changed.add("frame");
      if (t < 1) this.redraw("frame");
      else if (this.playing) this.play();
      else this.motion = null;
    }
    if (any()) for (const each of [cloud, lines, shapes]) each.measure();
    if (any("frame", "colours")) cloud.drawAll(this.playing && !any() ? 0.1 : 1);
    if (any("frame", "colours", "selection")) cloud.drawSelected();
    if (any("colours")) lines.drawAll();
    if (any("colours", "selection")) lines.drawSelected();
    if (any("frame")) {
      shapes.drawAll();
      this.dial.draw();
    }
    cloud.drawPointer();
    if (any("colours", "selection", "pointer")) {
      lines.drawPointer();
      this.list.draw();
      this.part("status").textContent = this.status();
      this.root.classList.toggle("selecting", model.selected.size > 0);
      this.part("turn").disabled = this.part("clear").disabled = !model.selected.size;
    }
  }
}
