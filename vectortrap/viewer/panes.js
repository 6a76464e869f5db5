// The panes of one page that have been loaded. Level 0 is the finest, and each further one has half its resolution.
//
// A source has `width` and `height` in points, its finest `dpi`, a number of `levels`, `processColours`, and
// `load(side, level, range)`, which gives {inks, panes}. A pane has x, y and a Map of planes, each bytes or one tint.
// An ink's plane goes by `plateName`, so that no ink's name can be taken for that of a highlight.
export const PANE = 256;
export const plateName = (ink) => `ink ${ink}`;
const MOST_PANES = 260;

export class Panes {
  // How many blocks have come.
  loads = 0;
  // Whether any request has ended, even in a fault.
  hasAnswered = false;
  // Whether any of the trapped side has come. Until then the original stands in for it.
  hasTraps = false;
  // Whether any has come since the traps last changed.
  isUpToDate = true;
  #hadPreview = true;
  #panes = new Map();
  #loading = new Set();
  #failed = new Set();
  #edition = { first: 0, before: 0, after: 0 };

  constructor(source, { onLoad, onError }) {
    Object.assign(this, { source, onLoad, onError });
  }

  get isLoading() {
    return this.#loading.size > 0;
  }

  // The side of a pane, in points.
  span(level) {
    return (PANE * 72 * 2 ** level) / this.source.dpi;
  }

  levelFor(pixelsPerPoint) {
    const level = Math.floor(Math.log2(this.source.dpi / (0.9 * 72 * pixelsPerPoint)));
    return Math.max(0, Math.min(this.source.levels - 1, level));
  }

  rangeOver(level, { left, top, right, bottom }) {
    const span = this.span(level);
    const [x, y] = [left, top].map((place) => Math.max(0, Math.floor(place / span)));
    const columns = Math.ceil(Math.min(right, this.source.width) / span - 1e-6) - x;
    return { x, y, columns, rows: Math.ceil(Math.min(bottom, this.source.height) / span - 1e-6) - y };
  }

  *places({ x, y, columns, rows }) {
    for (let row = y; row < y + rows; row++) for (let column = x; column < x + columns; column++) yield [column, row];
  }

  at(side, level, x, y) {
    return this.#panes.get(`${side} ${level} ${x} ${y}`);
  }

  // That pane, or until it comes the part of a coarser one.
  best(side, level, x, y) {
    for (let up = 0; level + up < this.source.levels; up++) {
      const pane = this.at(side, level + up, x >> up, y >> up), size = PANE / 2 ** up;
      if (pane) return { pane, part: [(x % 2 ** up) * size, (y % 2 ** up) * size, size, size] };
    }
    return null;
  }

  // Old panes stay on view until new ones replace them.
  outdate(side) {
    this.#edition[side] += 1;
    this.isUpToDate = this.#hadPreview = false;
  }

  want(side, level, range) {
    const edition = this.#edition[side], missing = [];
    for (const [x, y] of this.places(range)) {
      const pane = this.at(side, level, x, y);
      if (pane) pane.used = performance.now();
      if (pane?.edition !== edition) missing.push([x, y]);
    }
    if (!missing.length || this.#loading.has(side)) return;
    const xs = missing.map(([x]) => x), ys = missing.map(([, y]) => y), [x, y] = [Math.min(...xs), Math.min(...ys)];
    const block = { x, y, columns: Math.max(...xs) + 1 - x, rows: Math.max(...ys) + 1 - y };
    const request = JSON.stringify([side, level, edition, block]);
    if (!this.#failed.has(request)) this.#load(side, level, block, edition, request);
  }

  async #load(side, level, block, edition, request) {
    this.#loading.add(side);
    let inks = [];
    try {
      // A preview comes sooner, and stays on view only until the whole page is trapped.
      const wantsPreview = side === "after" && !this.#hadPreview;
      this.#hadPreview ||= wantsPreview;
      const loaded = await this.source.load(wantsPreview ? "preview" : side, level, block);
      inks = loaded.inks;
      this.loads += 1;
      this.hasTraps ||= side === "after";
      for (const pane of loaded.panes) {
        const own = { ...pane, level, edition: loaded.isPreview ? null : edition, images: new Map(), used: performance.now() };
        this.#panes.set(`${side} ${level} ${pane.x} ${pane.y}`, own);
      }
      this.#forget(2 * loaded.panes.length);
    } catch (fault) {
      this.#failed.add(request);
      this.onError(fault);
    }
    this.#loading.delete(side);
    this.hasAnswered = true;
    this.isUpToDate ||= side === "after" && edition === this.#edition.after;
    this.onLoad(inks, side);
  }

  #forget(atLeast) {
    const byAge = [...this.#panes].sort(([, first], [, second]) => second.used - first.used);
    const isOld = (pane) => performance.now() - pane.used > 5000;
    for (const [key, pane] of byAge.slice(Math.max(MOST_PANES, atLeast))) if (isOld(pane)) this.#panes.delete(key);
  }

  // From 0 to 255, or undefined if that part is not loaded.
  tint(side, level, name, x, y) {
    const span = this.span(level), found = this.best(side, level, Math.floor(x / span), Math.floor(y / span));
    if (!found) return undefined;
    const [left, top, size] = found.part, plane = found.pane.planes.get(name) ?? 0;
    const [column, row] = [left + ((x / span) % 1) * size, top + ((y / span) % 1) * size].map(Math.floor);
    return typeof plane === "number" ? plane : plane[row * PANE + column];
  }
}
