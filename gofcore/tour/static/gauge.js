import { ACROSS, GREY, MARK } from "./model.js";
import { Surface } from "./surface.js";

const LEAST_REACH = 3.5; // standard deviations

export function figure(value) {
  return Math.abs(value) < 5e-5 ? "0" : value.toPrecision(3).replace("-", "−");
}

// The values along the horizontal direction, against the normal curve.
export class Histogram extends Surface {
  draw(y) {
    const [pen, { width, height }] = [this.cleared("all"), this];
    const reach = y.reduce((most, x) => Math.max(most, Math.abs(x)), LEAST_REACH);
    // The bins keep their width and their edges, or the bars would jump as the cloud turns.
    const bin = Math.max(y.length > 150 ? 0.25 : 0.5, 2 ** Math.ceil(Math.log2(reach / 40)));
    const counts = new Map();
    for (const x of y) counts.set(Math.floor(x / bin), (counts.get(Math.floor(x / bin)) ?? 0) + 1);
    const top = 1.05 * Math.max(0.55, Math.max(...counts.values()) / (y.length * bin));
    const across = (x) => (width / 2) * (1 + x / (reach + bin));
    pen.fillStyle = ACROSS;
    for (const [place, count] of counts) {
      const [left, tall] = [across(place * bin), (height * count) / (y.length * bin * top)];
      const wide = Math.max(1, across((place + 1) * bin) - left - 0.7);
      pen.fillRect(left, height, wide, -Math.max(2, tall));
    }
    Object.assign(pen, { strokeStyle: getComputedStyle(this.box).color, lineWidth: 1.5 });
    pen.beginPath();
    for (let x = -4; x <= 4; x += 0.1) {
      pen.lineTo(across(x), height * (1 - Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI) / top));
    }
    pen.stroke();
  }
}

const MOST_TRACED = 300; // frames

// The index of the horizontal direction over the last few seconds of turning.
export class Trace extends Surface {
  values = [];

  add(value) {
    if (value !== this.values.at(-1)) this.values = [...this.values.slice(-MOST_TRACED), value];
  }

  draw(top, critical) {
    const [pen, { width, height, values }] = [this.cleared("all"), this];
    const low = Math.max(-top, Math.min(0, ...values));
    const up = (value) => 4 + (height - 8) * (1 - (Math.max(low, value) - low) / (top - low));
    const across = (j) => 4 + ((width - 8) * j) / Math.max(30, values.length - 1);
    const level = (value, strokeStyle, lineWidth) => {
      Object.assign(pen, { strokeStyle, lineWidth }).beginPath();
      pen.moveTo(0, up(value));
      pen.lineTo(width, up(value));
      pen.stroke();
    };
    level(0, `${GREY}88`, 1);
    if (critical !== null) level(critical, MARK, 2);
    Object.assign(pen, { strokeStyle: ACROSS, fillStyle: ACROSS, lineWidth: 2 }).beginPath();
    for (const [j, value] of values.entries()) pen.lineTo(across(j), up(value));
    pen.stroke();
    pen.beginPath();
    pen.arc(across(values.length - 1), up(values.at(-1)), 3.5, 0, 2 * Math.PI);
    pen.fill();
  }
}

// One direction's index as a bar, with a mark at the critical value.
export function setMeter(meter, value, top, critical) {
  const share = (x) => `${100 * Math.min(1, Math.max(0, x / top))}%`;
  const passes = critical !== null && value > critical;
  const verdict = critical === null ? "" : passes ? "beyond chance" : "could be chance";
  const [reading, track] = [meter.querySelector(".reading"), meter.querySelector(".track")];
  reading.textContent = [figure(value), verdict].filter(Boolean).join(": ");
  track.firstElementChild.style.width = share(value);
  Object.assign(track.lastElementChild, { hidden: critical === null }).style.left = share(critical);
  meter.classList.toggle("passes", passes);
  meter.setAttribute("aria-valuemin", Math.min(0, value));
  meter.setAttribute("aria-valuemax", top);
  meter.setAttribute("aria-valuenow", value);
  meter.setAttribute("aria-valuetext", reading.textContent);
}
