// What is chosen, and lit on the page: a pair and perhaps one edge of it, or else some objects.
const REACH_IN_PIXELS = 8;

function pathOf(lines, matrix) {
  const own = new Path2D(), shown = new Path2D();
  for (const line of lines) for (let at = 0; at < line.length; at += 2) own[at ? "lineTo" : "moveTo"](line[at], line[at + 1]);
  shown.addPath(own, matrix);
  return shown;
}

export class Selection extends EventTarget {
  pair = null;
  edge = null;
  // Whether a change is for that one edge, and not for the whole pair.
  isEdgeOnly = false;
  objects = [];
  // Whether the last click met nothing.
  isPaper = false;
  #paths = {};

  constructor(job, stage) {
    super();
    Object.assign(this, { job, stage });
    job.on("page artwork", () => this.clear());
    job.on("pairs", () => this.#refresh());
  }

  get subject() {
    return this.isEdgeOnly ? this.edge : this.pair;
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
    this.stage.redraw();
  }

  clear() {
    this.#chooseObjects([]);
  }

  #chooseObjects(objects, isPaper = false) {
    Object.assign(this, { pair: null, edge: null, isEdgeOnly: false, objects, isPaper });
    this.#paths = { objects: objects.length && pathOf(objects.flatMap(({ lines }) => lines), this.job.matrix) };
    this.#changed();
  }

  limitToEdge(isEdgeOnly) {
    this.isEdgeOnly = isEdgeOnly;
    this.#changed();
  }

  // An edge that has an edit of its own comes with its own controls, unless it `isAgain` the one in hand.
  async choose(pair, edge = null, isAgain = false) {
    const isOther = pair.number !== this.pair?.number;
    const isEdited = !!edge && !isAgain && (!!edge.which.Stretch || Object.keys(edge.edit).length > 0);
    Object.assign(this, { pair, edge, objects: [], isPaper: false, isEdgeOnly: !!edge && (this.isEdgeOnly || isEdited) && !edge.isRepeated });
    this.#paths = { pair: !isOther && this.#paths.pair, edge: edge && pathOf(edge.lines, this.job.matrix) };
    this.#changed();
    if (this.#paths.pair) return;
    const lines = await this.job.working(() => this.job.ask("/lines", { pair: pair.number }));
    if (lines && this.pair?.number === pair.number) this.#paths.pair = pathOf(lines, this.job.matrix);
    this.stage.redraw();
  }

  #onPage(from, to = from) {
    const [{ x, y }, end] = [from, to].map((place) => this.job.matrix.inverse().transformPoint({ x: place.x, y: place.y }));
    return { x, y, toX: end.x, toY: end.y, within: REACH_IN_PIXELS / this.stage.view.zoom };
  }

  // A click that meets no edge picks the object there.
  pick(place) {
    return this.#pickEdge(this.#onPage(place), () => this.pickObjects(place, place, false));
  }

  #pickEdge(query, otherwise, isAgain = false) {
    return this.job.working(async () => {
      const { pair, edge } = this;
      const found = await this.job.ask("/edge", query);
      if (isAgain && (pair !== this.pair || edge !== this.edge)) return;
      if (found) await this.choose(found.pair, found.edge, isAgain);
      else if (found === null) await otherwise();
    });
  }

  // At a point, or in a box. Adding one object that is chosen already takes it out again.
  pickObjects(from, to, isAdded) {
    return this.job.working(async () => {
      const found = (await this.job.ask("/objects", this.#onPage(from, to)))?.objects;
      if (!found) return;
      const keys = new Set(found.map(({ which }) => JSON.stringify(which)));
      const others = isAdded ? this.objects.filter(({ which }) => !keys.has(JSON.stringify(which))) : [];
      const isTakenOut = isAdded && from === to && others.length < this.objects.length;
      this.#chooseObjects(isTakenOut ? others : [...others, ...found], !found.length && !others.length);
    });
  }

  drawTrap(from, to) {
    return this.job.working(async () => {
      const found = await this.job.ask("/stretch", this.#onPage(from, to));
      if (!found) return;
      await this.choose(found.pair, found.edge);
      await this.job.edit("drawing a trap", found.edge.which, () => found.values);
    });
  }

  #refresh() {
    if (!this.pair) return this.#changed();
    if (this.edge) return this.#pickEdge({ x: this.edge.point[0], y: this.edge.point[1], within: 0.1 }, () => this.clear(), true);
    const row = this.job.pairs.rows.find((each) => each.number === this.pair?.number);
    return row ? this.choose(row) : this.clear();
  }

  // Close up, the line is dashed, so that it does not hide the trap.
  draw(context, pixel) {
    const { pair, edge, objects } = this.#paths;
    context.lineJoin = "round";
    context.setLineDash(pixel < 0.12 ? [7 * pixel, 7 * pixel] : []);
    for (const [path, colour, width] of [[!this.isEdgeOnly && pair, "#ff3df0", 1.25], [edge, "#ffffff", 1.75], [objects, "#5eb1ff", 2]]) {
      for (const [style, more] of path ? [["#000000a0", 1.5], [colour, 0]] : []) {
        Object.assign(context, { strokeStyle: style, lineWidth: (width + more) * pixel });
        context.stroke(path);
      }
    }
  }
}
