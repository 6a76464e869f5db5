// What is left to look at on the page, worst first. A row stands for all the places that have the same fault.
import { byId, element } from "../viewer/dom.js";
import { area, length } from "../viewer/units.js";
import { button, colourSwatch, cureButtons, withPlaces } from "./controls.js";
import { complain } from "./notices.js";
import { redrawn } from "./redrawing.js";

const REST_MS = 1200, POLL_MS = 400;

// It is drawn on a canvas, since the page may load no picture but from the server.
function thumbnail(png) {
  const canvas = element("canvas", { className: "thumbnail", width: 1, height: 1 });
  if (!png) return canvas;
  createImageBitmap(new Blob([Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0))])).then((image) =>
    Object.assign(canvas, { width: image.width, height: image.height }).getContext("2d").drawImage(image, 0, 0));
  return canvas;
}

export class WorkList {
  #check = null;
  #row = -1;
  #place = 0;
  #timer = 0;

  constructor(job, stage, panel) {
    Object.assign(this, { job, stage, panel });
    job.on("page artwork changed", () => {
      clearTimeout(this.#timer);
      [this.#check, this.#row] = [null, -1];
      this.#list();
    });
    job.on("facts", () => (this.#take(job.facts.check), this.#askIn(REST_MS)));
    job.on("pairs unit", () => this.#list());
  }

  #askIn(milliseconds) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      // Null says that nothing has changed.
      const check = await this.job.ask("/check", { edition: this.#check?.edition ?? 0 }).catch(complain);
      if (check) this.#take(check);
      if (check !== undefined && this.#check?.working) this.#askIn(POLL_MS);
    }, milliseconds);
  }

  // The chosen row stays chosen as the list grows.
  #take(check) {
    const chosen = this.#rows[this.#row];
    this.#check = check;
    this.#row = this.#rows.findIndex(({ title, text }) => title === chosen?.title && text === chosen?.text);
    this.#list();
  }

  get #rows() {
    return this.#check?.rows ?? [];
  }

  step(by) {
    const { length: count } = this.#rows;
    if (count) this.#goTo(this.#row < 0 ? (by > 0 ? 0 : count - 1) : (this.#row + by + count) % count);
  }

  // Going to the same row again goes on to its next place, or back `by` -1.
  #goTo(row, by = 1) {
    const { places } = this.#rows[row];
    const count = places.length || 1;
    this.#place = row === this.#row ? (this.#place + by + count) % count : 0;
    this.#row = row;
    const { x, y, width, height, slip } = places[this.#place] ?? {};
    if (x !== undefined) this.stage.goTo(x, y, width, height);
    this.panel.slipTo(slip ?? {});
    this.#list();
    byId("check-panel").querySelector('[aria-pressed="true"]').scrollIntoView({ block: "nearest" });
  }

  #summary() {
    const { working, error, summary } = this.#check ?? { working: "Waiting for the traps…" };
    if (working) return element("p", { id: "checking", className: "edited" }, `Still checking, so more may be added. ${working}`);
    if (error) return element("p", { className: "edited" }, `The plates could not be checked: ${error}`);
    const { slip, before, after, gaps, unlisted, damage, unjudged, coverage } = summary;
    return element("p", { id: "checked", className: gaps || damage ? "" : "clean" },
      `With each plate slipped by ${length(slip)}, the gaps go from ${area(before)} to ${area(after)}. `,
      damage ? "The traps do damage. " : `The traps do no damage${unjudged ? " where that could be checked" : ""}. `, `Total ink reaches ${Math.round(coverage)}%.`,
      unlisted > 0 && ` The trial's ${unlisted} smallest gaps were not held against this list.`);
  }

  #item(row, at, colours) {
    const isChosen = at === this.#row, own = button("", (event) => this.#goTo(at, event.shiftKey ? -1 : 1), { ariaPressed: isChosen });
    const places = isChosen && row.count > 1 ? `Place ${this.#place + 1} of ${row.count}; click for the next, Shift-click to go back` : `${row.count} place${row.count > 1 ? "s" : ""}`;
    const swatches = row.colours.map((name) => colours.get(name)).filter(Boolean).flatMap((colour) => [colourSwatch(colour), " "]);
    const title = element("strong", {}, ...swatches, row.title);
    own.append(...(row.count ? [thumbnail(row.thumbnail)] : []), element("span", {},
      title, element("span", {}, ...withPlaces(this.job, row.text)), row.trial && element("small", {}, row.trial), row.count > 0 && element("small", {}, places, row.area > 0 && ` · ${area(row.area)}`)));
    return element("li", { className: row.kind, key: row.title + row.text }, own, cureButtons(this.job, row.cures, row.advice));
  }

  #list() {
    const rows = this.#rows, steps = element("span", { className: "choices" }, button("Previous", () => this.step(-1)), button("Next", () => this.step(1)));
    const share = this.#check && this.job.protectedShare;
    const colours = new Map(this.job.pairs?.rows.flatMap((pair) => pair.colours).map((colour) => [colour.name, colour]));
    byId("to-check").textContent = `${rows.length || ""}${this.#check?.working === null ? "" : "…"}`;
    redrawn(byId("check-panel"), element("h2", {}, "Worst first", rows.length > 0 && steps),
      share && element("p", { id: "protected" }, `${share} of the edges that need a trap have a full one.`), this.#summary(),
      element("ol", { className: "rows work" }, ...rows.map((row, at) => this.#item(row, at, colours))),
      this.#check?.more > 0 && element("p", {}, `And ${this.#check.more} smaller gaps that are not listed.`));
    this.stage.redraw();
  }

  draw(context, pixel) {
    context.setLineDash([]);
    context.beginPath();
    for (const { x, y, width, height } of this.#rows[this.#row]?.places ?? []) {
      const radius = Math.min(60 * pixel, 6);
      context.moveTo(x + radius, y);
      if (width === undefined) context.arc(x, y, radius, 0, 2 * Math.PI);
      else context.rect(x - width / 2, y - height / 2, width, height);
    }
    for (const [strokeStyle, pixels] of [["#000000a0", 4], ["#ffd479", 2]]) {
      Object.assign(context, { strokeStyle, lineWidth: pixels * pixel });
      context.stroke();
    }
  }
}
