import { Cloud } from "./cloud.js";
import { Dial } from "./dial.js";
import { frameOf, path, randomFrame } from "./geometry.js";
import { legendOf } from "./legend.js";
import { Lines, Shapes } from "./lines.js";
import { List } from "./list.js";
import { Model } from "./model.js";
import { Pursuit } from "./pursuit.js";
import { element } from "./surface.js";

const [GLIDE, LEG] = [900, 4500]; // milliseconds to a named view, and from one plane to the next
const REST = 400;
const HINT = "Point at anything to see it everywhere. Draw a loop to select; hold Shift to add.";
let lastColouring = null; // the user's choice outlasts the tour, which starts afresh after a Drop

// Holds the parts together, and redraws at most once a frame whatever has changed.
export class Explorer {
  // A page with a server sets `onSelect`, which gets the selected rows' numbers in the data, and
  // `onTake`, which gets a direction. Without them, code is shown. `onRest` gets each new view.
  constructor(root) {
    Object.assign(this, { root, changed: new Set(), motion: null });
    this.cloud = new Cloud(this.part("cloud"), this);
    this.lines = new Lines(this.part("lines"), this);
    this.shapes = new Shapes(this.part("shapes"), this);
    this.dial = new Dial(this.part("dial"), this);
    this.list = new List(this.part("list"), this.part("search"), this);
    this.pursuit = new Pursuit(this);
    this.cloud.listen();
    this.lines.listen();
    this.part("play").addEventListener("click", () => (this.playing ? this.stop() : this.play()));
    this.part("screen").hidden = !document.fullscreenEnabled;
    this.part("screen").addEventListener("click", () =>
      root.matches(":fullscreen") ? document.exitFullscreen() : root.requestFullscreen(),
    );
    root.addEventListener("fullscreenchange", () => {
      const label = root.matches(":fullscreen") ? "Leave full screen" : "Full screen";
      this.part("screen").textContent = label;
    });
    this.part("clear").addEventListener("click", () => this.select([]));
    this.part("turn").addEventListener("click", () => this.turnToSelection());
    this.part("colour").addEventListener("change", (event) => {
      this.ownColour = true;
      lastColouring = event.target.value;
      this.colourBy(event.target.value);
    });
    root.addEventListener("keydown", (event) => event.key === "Escape" && this.select([]));
    const sizes = new ResizeObserver(() => this.model && this.redraw("size"));
    for (const name of ["cloud", "lines", "histogram"]) sizes.observe(this.part(name));
  }

  part(name) {
    return this.root.querySelector(`.${name}`);
  }

  // Later findings, or other scores of the same sample, leave the selection and the colouring.
  show(data) {
    const before = this.model?.sample === data.sample ? this.model : null;
    const findings = (each) =>
      JSON.stringify([each.space, each.k, each.compact || each.views, [...each.outliers]]);
    if (before && findings(before) === findings(data)) {
      before.pursuit = data.pursuit;
      return this.pursuit.update();
    }
    const sameSpace = before?.space === data.space && before.k <= data.k;
    const goesOn = sameSpace && this.touched; // a turn or a climb that the user has begun
    this.model = new Model(data);
    if (!goesOn) this.stop();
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
    if (sameSpace) this.model.turnTo(before.frame);
    else this.pursuit.restart();
    this.root.classList.toggle("compact", Boolean(data.compact));
    this.buildControls();
    this.pursuit.update((!sameSpace && data.index) || undefined);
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
    const focused = this.part("views").querySelector(":focus")?.textContent;
    this.part("views").replaceChildren(...buttons);
    buttons.find((button) => button.textContent === focused)?.focus();
    const ways = model.colourings.map(({ name }) => element("option", "", name, { value: name }));
    this.part("colour").replaceChildren(...ways);
    this.part("note").textContent = model.note;
    this.part("noun").textContent = model.noun;
    this.root.style.setProperty("--panels", model.lines.panels.length);
    this.part("play").disabled = model.pursuit.k < 2;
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

  // `frameAt` goes from 0 to 1 onto frames.
  follow(frameAt, duration, then) {
    const still = !this.playing && matchMedia("(prefers-reduced-motion: reduce)").matches;
    const start = performance.now();
    this.motion = { frameAt, then, start, duration: still ? 1 : Math.max(1, duration) };
    this.redraw("frame");
  }

  // Goes at once to where a glide or a climb would end.
  finish() {
    if (this.playing) this.stop();
    while (this.motion) this.advance(1);
    this.redraw("frame");
  }

  advance(t) {
    const { frameAt, then } = this.motion;
    this.model.turnTo(frameAt(t));
    if (t < 1) return;
    this.motion = null;
    then?.();
    this.report();
  }

  // Tells the page of the view and the index, once they have stayed for a moment.
  report() {
    clearTimeout(this.reporting);
    const tell = () => !this.motion && this.onRest?.(this.model.frame, this.pursuit.name);
    this.reporting = setTimeout(tell, REST);
  }

  glideTo(view) {
    this.stop();
    this.name(view);
    if (view.colour && !this.ownColour) this.colourBy(view.colour);
    const along = path(this.model.frame, view.plane);
    this.follow((t) => along(t * t * (3 - 2 * t)), GLIDE);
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
    this.follow(path(this.model.frame, randomFrame(axes)), LEG, () => this.play());
  }

  stop() {
    if (this.motion) {
      this.name({ description: "A plane on the way. Drag an axis to adjust it." });
      this.report();
    }
    Object.assign(this, { playing: false, motion: null });
    this.part("play").textContent = "Play";
  }

  takeOver(description) {
    this.stop();
    this.touched = true;
    this.name({ description });
  }

  turnByHand(frame) {
    this.takeOver("A plane of your own.");
    this.model.turnTo(frame);
    this.report();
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
    if (this.onSelect) return this.onSelect(numbers.filter((row) => row >= 0));
    const code = `gc.prepare(data, {"step": "keep", "rows": [${numbers.join(", ")}]})`;
    this.showCode(numbers.length ? code : "");
  }

  showCode(code) {
    Object.assign(this.part("code"), { value: code, hidden: !code });
  }

  status() {
    const { model } = this;
    const row = model.hovered;
    if (row < 0)
      return model.selected.size ? `${model.count(model.selected.size)} selected.` : HINT;
    const facts = [model.colouring.levels?.[model.codes[row]], model.outliers.get(row)];
    const odd = model.newPvalues[row] ?? `outlyingness ${model.outlyingness[row].toFixed(2)}`;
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
      this.advance(Math.min(1, (performance.now() - motion.start) / motion.duration));
      changed.add("frame");
      if (this.motion) this.redraw("frame");
    }
    if (any()) for (const each of [cloud, lines, shapes, this.pursuit]) each.measure();
    if (any("frame", "colours")) cloud.drawAll(this.playing && !any() ? 0.1 : 1);
    if (any("frame", "colours", "selection")) cloud.drawSelected();
    if (any("colours")) lines.drawAll();
    if (any("colours", "selection")) lines.drawSelected();
    if (any("frame")) {
      shapes.drawAll();
      this.dial.draw();
    }
    if (any("frame", "index")) this.pursuit.draw();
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
