// A frame is two orthonormal vectors: the axes of the plane on the screen.

export function dot(a, b, offset = 0) {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[offset + j];
  return sum;
}

export function mix(a, p, b, q) {
  return Array.from(a, (value, j) => p * value + q * (b[j] ?? 0));
}

export function unit(a) {
  return mix(a, 1 / Math.sqrt(dot(a, a)), a, 0);
}

function wobble(k) {
  return Array.from({ length: k }, () => Math.random() - 0.5);
}

// The nearest frame to two vectors. Unlike Gram and Schmidt's, it favours neither axis.
export function nearestFrame([x, y]) {
  const [a, b, c] = [dot(x, x), dot(x, y), dot(y, y)];
  const root = Math.sqrt(a * c - b * b);
  if (!(root > 1e-6)) return nearestFrame([x, y].map((v) => mix(v, 1, wobble(v.length), 0.01)));
  const scale = 1 / (root * Math.sqrt(a + c + 2 * root));
  return [mix(x, (c + root) * scale, y, -b * scale), mix(x, -b * scale, y, (a + root) * scale)];
}

// A function from 0 to 1 onto frames. It bends, or an axis that turns about would pass through 0.
export function path(from, to) {
  const bends = from.map((v, i) => mix(unit(wobble(v.length)), (1 - dot(v, to[i])) / 2, v, 0));
  return (t) =>
    nearestFrame(from.map((v, i) => mix(mix(v, 1 - t, to[i], t), 1, bends[i], 2 * t * (1 - t))));
}

// The frames along a route of horizontal directions. The vertical one turns only as it must.
export function carried(route, vertical) {
  let up = vertical;
  return route.map((x) => {
    up = unit(mix(up, 1, x, -dot(up, x)));
    return [x, up];
  });
}

// The angle that a route of frames turns through, and a function from 0 to 1 onto it.
export function alongRoute(frames) {
  const turned = [0];
  for (let j = 1; j < frames.length; j++) {
    const moves = frames[j].flatMap((v, i) => mix(v, 1, frames[j - 1][i], -1));
    turned.push(turned[j - 1] + Math.sqrt(dot(moves, moves)));
  }
  const frameAt = (t) => {
    const j = turned.findIndex((each) => each > t * turned.at(-1));
    if (j < 0) return frames.at(-1);
    const share = (t * turned.at(-1) - turned[j - 1]) / (turned[j] - turned[j - 1]);
    return nearestFrame(frames[j].map((v, i) => mix(v, share, frames[j - 1][i], 1 - share)));
  };
  return { angle: turned.at(-1), frameAt };
}

export function randomFrame(axes) {
  const some = () => axes.reduce((sum, v) => mix(v, Math.random() - 0.5, sum, 1), []);
  return nearestFrame([unit(some()), unit(some())]);
}

// The frame turned as little as will put this unit axis at that place in the unit disc.
export function dragged(frame, axis, place) {
  const shrink = Math.min(1, 0.995 / Math.hypot(...place));
  // An axis that lies in the plane can leave it by any side, and needs a push to pick one.
  const inPlane = Math.hypot(...frame.map((v) => dot(v, axis))) > 0.999;
  let turned = frame.map((v) => mix(v, 1, wobble(v.length), inPlane ? 0.05 : 0));
  for (let round = 0; round < 30; round++) {
    turned = nearestFrame(turned.map((v, i) => mix(v, 1, axis, shrink * place[i] - dot(v, axis))));
  }
  return turned;
}

// Across, the mean of these points; up, the one that lies farthest from that line.
export function frameOf(points, fallback) {
  const sum = points.reduce((total, point) => mix(point, 1, total, 1), []);
  const x = unit(mix(sum, 1, fallback[0], 1e-6));
  const size = (v) => dot(v, v);
  const rests = [...points, ...fallback].map((v) => mix(v, 1, x, -dot(v, x)));
  return [x, unit(rests.reduce((best, v) => (size(v) > size(best) ? v : best)))];
}

export function isInside(polygon, x, y) {
  let inside = false;
  let [px, py] = polygon.at(-1);
  for (const [qx, qy] of polygon) {
    if (py > y !== qy > y && x < px + ((y - py) * (qx - px)) / (qy - py)) inside = !inside;
    [px, py] = [qx, qy];
  }
  return inside;
}

// The lowest and highest places at which the polygon meets the vertical line through x.
export function spanAt(polygon, x) {
  const heights = [];
  let [px, py] = polygon.at(-1);
  for (const [qx, qy] of polygon) {
    if (Math.abs(qx - x) < 1) heights.push(qy);
    else if (px > x !== qx > x) heights.push(py + ((x - px) * (qy - py)) / (qx - px));
    [px, py] = [qx, qy];
  }
  return [Math.min(...heights), Math.max(...heights)];
}
