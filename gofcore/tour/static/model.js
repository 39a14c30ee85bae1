import { dot } from "./geometry.js";

// Okabe and Ito's colours, then Paul Tol's; and Viridis without the ends, which fade into a theme.
const PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00"].concat([
  "#AA4499",
  "#999933",
  "#CC3355",
  "#7766DD",
  "#A0703C",
  "#44BBAA",
]);
export const RAMP = ["#5A4FA2", "#3B68A0", "#2C7F8E", "#21988B", "#2FB07E", "#69C25B", "#C2C425"];
export const GREY = "#8A8F98";
export const [ACROSS, UP, MARK] = ["#8B6FE8", "#A98A1E", "#D55E00"];

function floats(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let j = 0; j < bytes.length; j++) bytes[j] = letters.charCodeAt(j);
  return new Float32Array(bytes.buffer);
}

// The sample, and what the user has done to it. Rows are numbered as the list has them, from 0.
export class Model {
  constructor(data) {
    Object.assign(this, data);
    this.n = data.rows.length;
    this.m = data.lines.x.length * data.lines.panels.length;
    this.dots = floats(data.lines.dots);
    this.z = floats(data.coordinates);
    this.newPvalues = data.newPvalues ?? []; // of the first rows, which are not the sample's
    this.ownZ = this.z.subarray(this.newPvalues.length * data.k);
    this.values = floats(data.lines.values);
    this.shapes = floats(data.lines.shapes);
    this.outlyingness = floats(data.outlyingness);
    this.outliers = new Map(data.outliers);
    this.frame = data.views[0].plane;
    this.selected = new Set();
    this.hovered = -1;
    this.colourBy(data.colour);
  }

  colourBy(name) {
    const way = this.colourings.find((each) => each.name === name) ?? this.colourings[0];
    const levelColour = (_, j) => {
      if (j >= way.coloured) return GREY;
      return j === way.outlier ? PALETTE[1] : PALETTE[j % PALETTE.length];
    };
    const shade = (share) =>
      Math.min(RAMP.length - 1, Math.max(0, Math.floor(share * RAMP.length)));
    this.colouring = way;
    this.codes = way.levels ? floats(way.values) : floats(way.values).map(shade);
    this.colours = way.levels?.map(levelColour) ?? RAMP;
  }

  // Later findings may add axes, while a turn that began without them goes on.
  turnTo(frame) {
    this.frame = frame.map((v) => Array.from({ length: this.k }, (_, j) => v[j] ?? 0));
  }

  colourOf(row) {
    return this.colours[this.codes[row]] ?? GREY;
  }

  place(row) {
    return this.frame.map((axis) => dot(axis, this.z, row * this.k));
  }

  point(row) {
    return this.z.subarray(row * this.k, (row + 1) * this.k);
  }

  rowsWhere(test) {
    return [...this.rows.keys()].filter(test);
  }

  // The selected rows that are worth drawing: all of a small selection, or those drawn anyway.
  lit(drawn) {
    if (this.selected.size <= drawn.length) return [...this.selected];
    return drawn.filter((row) => this.selected.has(row));
  }

  count(number) {
    return `${number.toLocaleString("en")} ${this.noun}${number === 1 ? "" : "s"}`;
  }
}
