import { element } from "./surface.js";

const ROW_HEIGHT = 24;
const MOVES = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, Home: -1e9, End: 1e9 };

// Every observation, the oddest first. Only the entries in view exist as elements.
export class List {
  constructor(box, search, explorer) {
    Object.assign(this, { box, search, explorer, entries: new Map() });
    this.sheet = box.appendChild(element("div", "sheet", "", { role: "presentation" }));
    const placeOf = (event) => Number(event.target.closest("[role=option]")?.dataset.place ?? -1);
    box.addEventListener("scroll", () => this.draw());
    box.addEventListener("pointermove", (event) =>
      explorer.hover(this.shown[placeOf(event)] ?? -1),
    );
    box.addEventListener("pointerleave", () => explorer.hover(-1));
    box.addEventListener("blur", () => explorer.hover(-1));
    box.addEventListener("click", (event) => this.pick(placeOf(event), event.shiftKey));
    box.addEventListener("keydown", (event) => this.press(event));
    search.addEventListener("input", () => this.filter());
    search.addEventListener("keydown", (event) => {
      const narrowed = search.value.trim() && this.shown.length;
      if (event.key === "Enter" && narrowed) explorer.select(this.shown);
      if (event.key === "Escape") event.stopPropagation(); // here it only empties the box
    });
  }

  filter() {
    const { model } = this.explorer;
    const wanted = this.search.value.trim().toLowerCase();
    this.shown = model.rowsWhere((row) => model.labels[row].toLowerCase().includes(wanted));
    this.sheet.style.height = `${this.shown.length * ROW_HEIGHT}px`;
    this.sheet.replaceChildren(this.shown.length ? "" : "No label matches.");
    this.entries.clear();
    this.active = -1;
    this.box.scrollTop = 0;
    this.draw();
  }

  // Selects one entry alone or, if `adding`, toggles it among the others.
  pick(place, adding) {
    if (place < 0) return;
    const [row, rows] = [this.shown[place], new Set(adding ? this.explorer.model.selected : [])];
    if (!rows.delete(row)) rows.add(row);
    this.active = place;
    this.explorer.select(rows);
  }

  press(event) {
    if (event.key === " " || event.key === "Enter") this.pick(this.active, true);
    else if (Object.hasOwn(MOVES, event.key) && this.shown.length) {
      this.active = Math.min(this.shown.length - 1, Math.max(0, this.active + MOVES[event.key]));
      this.box.setAttribute("aria-activedescendant", `entry-${this.active}`);
      this.reveal(this.shown[this.active]);
      this.explorer.hover(this.shown[this.active]);
    } else return;
    event.preventDefault();
  }

  reveal(row) {
    const top = this.shown.indexOf(row) * ROW_HEIGHT;
    const lowest = top + ROW_HEIGHT - this.box.clientHeight;
    if (top >= 0) this.box.scrollTop = Math.min(top, Math.max(lowest, this.box.scrollTop));
  }

  entryAt(place) {
    const { model } = this.explorer;
    const row = this.shown[place];
    const entry = element("div", model.outliers.has(row) ? "outlier" : "", "", {
      role: "option",
      id: `entry-${place}`,
      "data-place": place,
      "aria-posinset": place + 1,
      "aria-setsize": this.shown.length,
    });
    entry.style.top = `${place * ROW_HEIGHT}px`;
    const odd = model.outlyingness[row];
    const number = element(
      "span",
      "number",
      model.newPvalues[row] ?? odd.toFixed(odd < 100 ? 2 : 0),
    );
    entry.append(element("i", "swatch"), element("span", "label", model.labels[row]), number);
    return this.sheet.appendChild(entry);
  }

  draw() {
    const { model } = this.explorer;
    const first = Math.floor(this.box.scrollTop / ROW_HEIGHT);
    const end = Math.min(this.shown.length, first + 2 + this.box.clientHeight / ROW_HEIGHT);
    for (const [place, entry] of this.entries) {
      if ((place < first || place >= end) && this.entries.delete(place)) entry.remove();
    }
    for (let place = first; place < end; place++) {
      if (!this.entries.has(place)) this.entries.set(place, this.entryAt(place));
      const [entry, row] = [this.entries.get(place), this.shown[place]];
      entry.setAttribute("aria-selected", model.selected.has(row));
      entry.classList.toggle("hovered", row === model.hovered);
      entry.firstChild.style.background = model.colourOf(row);
    }
  }
}
