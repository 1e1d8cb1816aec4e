/** The geometry of a link, shared by the live network and the editor. */

/**
 * An arrow from one disc's rim to another's. A bent one leaves room for its opposite.
 * @param {number[]} from @param {number[]} to @param {number} radius @param {boolean} bent @param {number} head its length
 * @param {boolean} [square] whether the ends are squares, of which radius is half a side
 * @returns {{shaft: string, head: string, spots: number[][], along: (share: number) => number[]}} two SVG paths, places
 * for the weight, best first, and any place on the way
 */
export function arrow([x0, y0], [x1, y1], radius, bent, head, square = false) {
  const length = Math.hypot(x1 - x0, y1 - y0) || 1;
  const bow = bent ? Math.min(0.18, 26 / length) : 0;
  const bend = [(x0 + x1) / 2 + bow * (y1 - y0), (y0 + y1) / 2 - bow * (x1 - x0)];
  /** @param {number} x @param {number} y @param {number} beyond the rim @param {number} [aside] @returns {number[]} */
  const towardsBend = (x, y, beyond, aside = 0) => {
    const reach = Math.hypot(bend[0] - x, bend[1] - y) || 1;
    const [dx, dy] = [(bend[0] - x) / reach, (bend[1] - y) / reach];
    const out = beyond + radius / (square ? Math.max(Math.abs(dx), Math.abs(dy), 0.7) : 1);
    return [x + out * dx - aside * dy, y + out * dy + aside * dx].map((value) => Math.round(10 * value) / 10);
  };
  const start = towardsBend(x0, y0, 0);
  const tip = towardsBend(x1, y1, 1);
  const neck = towardsBend(x1, y1, head);
  const barbs = [1, -1].map((side) => towardsBend(x1, y1, 1 + head, 0.42 * side * head));
  /** @param {number} s @returns {number[]} */
  const along = (s) => [0, 1].map((k) => (1 - s) ** 2 * start[k] + 2 * s * (1 - s) * bend[k] + s ** 2 * tip[k]);
  // Off centre, since links that cross tend to do so near their middles.
  const spots = [0.44, 0.32, 0.58, 0.22, 0.7].map(along);
  return { shaft: `M${start}Q${bend} ${neck}`, head: `M${tip}L${barbs[0]}L${barbs[1]}Z`, spots, along };
}

/** @param {number} n @param {number} room the drawing's shorter side @returns {number} */
export const discRadius = (n, room) =>
  Math.max(2.5, Math.min(0.065 * room + 1, 18, (1.15 * room) / n, (0.2 * room) / Math.sqrt(n)));

/**
 * @param {number} width @param {number} height of a label
 * @returns {(spots: number[][]) => {x: number, y: number}} picks a spot that no earlier label has taken
 */
export function labelPlacer(width, height) {
  const taken = [];
  return (spots) => {
    const [x, y] =
      spots.find(([u, v]) => taken.every(([p, q]) => Math.abs(u - p) > width || Math.abs(v - q) > height)) ?? spots[0];
    taken.push([x, y]);
    return { x, y };
  };
}
