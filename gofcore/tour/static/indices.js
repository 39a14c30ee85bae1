import { dot, mix, unit } from "./geometry.js";

// An index takes standardised values. It gives its own value, and its slope in each of them.
// The library has the same four in gofcore/tour/indices.py.

function ofMoments(combine) {
  return (y) => {
    let [third, fourth] = [0, 0];
    for (const x of y) {
      third += x * x * x;
      fourth += x * x * x * x;
    }
    const [value, bySkewness, byKurtosis] = combine(third / y.length, fourth / y.length - 3);
    const slopes = () => y.map((x) => (x * x * (3 * bySkewness + 4 * byKurtosis * x)) / y.length);
    return { value, slopes };
  };
}

// Each divergence's convex function of a ratio of densities, and its derivative.
const PHI = {
  kl: (r) => [r * Math.log(r) - r + 1, Math.log(r)],
  hellinger: (r) => [2 * (Math.sqrt(r) - 1) ** 2, 2 - 2 / Math.sqrt(r)],
  chi2: (r) => [(r - 1) ** 2 / 2, r - 1],
  power: (r, g) => [(r ** g - g * r + g - 1) / (g * (g - 1)), (r ** (g - 1) - 1) / (g - 1)],
  l1: (r) => [Math.hypot(r - 1, 0.01), (r - 1) / Math.hypot(r - 1, 0.01)],
};

function ofDensity({ name, gamma, smoother, reference, step, floor }) {
  const [bins, half] = [reference.length, smoother.length / 2];
  const smoothed = (values) =>
    values.map((_, j) => {
      let sum = 0;
      const end = Math.min(smoother.length, bins + half - j);
      for (let s = Math.max(0, half - j); s < end; s++) sum += smoother[s] * values[j + s - half];
      return sum;
    });
  return (y) => {
    const places = y.map((x) => Math.min(bins - 2, Math.max(1, x / step + (bins - 1) / 2)));
    const masses = new Float64Array(bins);
    for (const place of places) {
      const j = Math.round(place);
      const f = place - j; // a quadratic B-spline shares each value among three bins
      masses[j - 1] += (0.5 - f) ** 2 / 2 / y.length;
      masses[j] += (0.75 - f * f) / y.length;
      masses[j + 1] += (0.5 + f) ** 2 / 2 / y.length;
    }
    let value = 0;
    const byDensity = smoothed(masses).map((density, j) => {
      const [phi, slope] = PHI[name]((density + floor) / (reference[j] + floor), gamma);
      value += step * (reference[j] + floor) * phi;
      return slope;
    });
    const slopes = () => {
      const s = smoothed(byDensity);
      return places.map((place) => {
        if (place === 1 || place === bins - 2) return 0;
        const j = Math.round(place);
        const bend = s[j + 1] - 2 * s[j] + s[j - 1];
        return ((s[j + 1] - s[j - 1]) / 2 + bend * (place - j)) / y.length;
      });
    };
    return { value, slopes };
  };
}

export function indexNamed(name, divergence) {
  return {
    skewness: ofMoments((skewness) => [Math.abs(skewness), skewness < 0 ? -1 : 1, 0]),
    "heavy tails": ofMoments((_, kurtosis) => [kurtosis, 0, 1]),
    clusters: ofMoments((skewness, kurtosis) => [skewness ** 2 - kurtosis, 2 * skewness, -1]),
    divergence: ofDensity(divergence),
  }[name];
}

// The rows of the whitened scores z, which lie end to end, along a unit direction.
export function projected(z, direction) {
  const k = direction.length;
  const y = new Float64Array(z.length / k);
  for (let row = 0; row < y.length; row++) y[row] = dot(direction, z, row * k);
  return y;
}

const LONGEST_STEP = 0.1; // radians, so that a climb keeps to the hill that it is on
const MOST_STEPS = 400;

// The directions from `start` up to the nearest top, all at right angles to any that is `held`.
export function ascent(index, z, start, held = null) {
  const k = start.length;
  const across = (v, axis) => (axis ? mix(v, 1, axis, -dot(v, axis)) : v);
  const at = (direction) => ({ direction, ...index(projected(z, direction)) });
  const uphill = ({ direction, slopes }) => {
    const sum = Array(k).fill(0);
    slopes().forEach((slope, row) => {
      for (let j = 0; j < k; j++) sum[j] += slope * z[row * k + j];
    });
    return across(across(sum, direction), held);
  };
  let here = at(start);
  let [slope, length] = [uphill(here), Infinity];
  const route = [start];
  for (let count = 0; count < MOST_STEPS; count++) {
    const steepness = Math.sqrt(dot(slope, slope));
    length = Math.min(length, LONGEST_STEP / steepness);
    if (!(steepness > 1e-9 && length * steepness > 1e-5)) break;
    const trial = at(unit(across(mix(here.direction, 1, slope, length), held)));
    if (trial.value <= here.value) {
      length *= 0.3;
      continue;
    }
    // The next length is Barzilai and Borwein's.
    const next = uphill(trial);
    const change = mix(slope, 1, next, -1);
    const along = dot(mix(trial.direction, 1, here.direction, -1), change);
    length = along > 0 ? along / dot(change, change) : 2 * length;
    [here, slope] = [trial, next];
    route.push(here.direction);
  }
  return route;
}
