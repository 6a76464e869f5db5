// Zones: drawing one, and giving it parameters of its own or none.
import { byId, element } from "../viewer/dom.js";
import { button, line, onceButton, removeFrom } from "./controls.js";
import { keyField, tick } from "./fields.js";
import { notify } from "./notices.js";
import { redrawn } from "./redrawing.js";

const VERBS = { m: "moveTo", l: "lineTo", c: "bezierCurveTo", h: "closePath" };
const USUAL_KEYS = ["TrapWidth", "BlackWidth", "TrapColorScaling", "Keepaway"];
const isEverywhere = (zone) => !Object.keys(zone).length;

function pathOf(text, matrix) {
  const own = new Path2D(), shown = new Path2D();
  for (const [, numbers, verb] of text.matchAll(/([^mlch]*)([mlch])/g)) own[VERBS[verb]](...numbers.trim().split(/\s+/).map(Number));
  shown.addPath(own, matrix);
  return shown;
}

export class Zones {
  #corners = null;
  #chosen = -1;
  // By the place of each zone: the keys that it has values for.
  #stated = new Map();

  // `onDrawing` is given the tool that draws a zone, and null when that ends.
  constructor(job, stage, onDrawing) {
    Object.assign(this, { job, stage, onDrawing });
    job.on("state page unit", () => this.#list());
  }

  get isDrawing() {
    return this.#corners !== null;
  }

  // Dragging draws a box. Clicks set the corners of any other shape.
  setDrawing(isDrawing) {
    this.#corners = isDrawing ? [] : null;
    const drag = (from, to, isDone) => {
      this.#corners = [from, { x: to.x, y: from.y }, to, { x: from.x, y: to.y }];
      if (isDone) this.finish();
    };
    this.onDrawing(isDrawing ? { drag } : null);
    this.#list();
    this.stage.redraw();
  }

  addCorner(place) {
    const [first] = this.#corners;
    if (this.#corners.length > 2 && Math.hypot(first.x - place.x, first.y - place.y) * this.stage.view.zoom < 8) return this.finish();
    this.#corners.push(place);
    this.stage.redraw();
  }

  finish() {
    const toPage = this.job.matrix.inverse(), corners = this.#corners.map((corner) => toPage.transformPoint(corner));
    this.setDrawing(false);
    if (corners.length < 3) return notify("A zone needs three corners or more, so none is drawn.");
    const TrapZone = `${corners.map(({ x, y }, at) => `${x.toFixed(2)} ${y.toFixed(2)} ${at ? "l" : "m"}`).join(" ")} h`;
    const Pages = String(this.job.page - 1);
    // Once there is a zone nothing outside the zones is trapped, so one for everywhere goes first.
    this.job.change("drawing a zone", (ticket) => (this.#chosen = (ticket.Zones ??= [{}]).push({ TrapZone, Pages }) - 1));
  }

  #onThisPage({ Pages }) {
    const count = this.job.about.pages.length, index = this.job.page - 1;
    return Pages === undefined || [...Pages.matchAll(/(-?\d+)(?:\s*~\s*(-?\d+))?/g)].some(([, first, last = first]) => {
      const ends = [+first, +last].map((end) => (end < 0 ? end + count : end));
      return Math.min(...ends) <= index && index <= Math.max(...ends);
    });
  }

  // With their places in the ticket.
  get #zones() {
    const every = [...(this.job.state.ticket.Zones ?? []).entries()];
    return every.filter(([place, zone]) => (place || !isEverywhere(zone)) && this.#onThisPage(zone));
  }

  #card([place, zone], number) {
    const { ticket } = this.job.state, keys = this.job.about.keys.filter((key) => key.name !== "Enabled");
    const set = (name, value) => this.job.change(`a zone's ${name}`, (own) => (own.Zones[place][name] = value));
    const field = (key) => keyField(key, zone[key.name], (value) => set(key.name, value), ticket[key.name]);
    // A key that gets a value stays where it is for as long as the card has the focus.
    if (!byId("zones-panel").contains(document.activeElement)) this.#stated.set(place, Object.keys(zone));
    const isUsual = (key) => [...USUAL_KEYS, ...(this.#stated.get(place) ?? [])].includes(key.name);
    const isOn = zone.Enabled ?? ticket.Enabled;
    const remove = () => this.job.change("removing a zone", (own) => {
      removeFrom(own.Zones ?? [], zone);
      if (own.Zones?.every(isEverywhere)) delete own.Zones;
    });
    const card = element("div", { className: `card ${place === this.#chosen ? "chosen" : ""}` },
      line(element("strong", { className: "wide" }, `Zone ${number + 1}`, !zone.TrapZone && element("small", {}, " · the whole page"), zone.TrapSetName && element("small", {}, ` · ${zone.TrapSetName}`)),
        tick("Trap here", isOn, (isNowOn) => set("Enabled", isNowOn)),
        onceButton("Remove", remove, { className: "small" })),
      ...(isOn ? keys.filter(isUsual).map(field) : []),
      isOn && element("details", {}, element("summary", {}, "More"), ...keys.filter((key) => !isUsual(key)).map(field)));
    card.onpointerenter = ({ currentTarget }) => {
      this.#chosen = place;
      for (const other of currentTarget.parentNode.querySelectorAll(".card")) other.classList.toggle("chosen", other === currentTarget);
      this.stage.redraw();
    };
    return card;
  }

  #list() {
    const help = this.isDrawing
      ? "Drag a box on the page, or click its corners and press Enter. Escape gives up."
      : "A zone has parameters of its own, or no traps at all. Where zones overlap, the later one counts.";
    redrawn(byId("zones-panel"),
      element("h2", {}, "Zones on this page", button("Draw a zone", () => this.setDrawing(!this.isDrawing), { ariaPressed: this.isDrawing })),
      element("p", {}, help), ...this.#zones.map((each, number) => this.#card(each, number)));
  }

  draw(context, pixel) {
    const paths = this.#zones.filter(([, zone]) => zone.TrapZone).map(([place, zone]) => [pathOf(zone.TrapZone, this.job.matrix), place === this.#chosen]);
    if (this.#corners?.length) paths.push([pathOf(`${this.#corners.map(({ x, y }, at) => `${x} ${y} ${at ? "l" : "m"}`).join(" ")} h`), true]);
    for (const [path, isChosen] of paths) {
      for (const [strokeStyle, dashes] of [["#000000c0", []], [isChosen ? "#5eb1ff" : "#ffffff", [6 * pixel, 4 * pixel]]]) {
        Object.assign(context, { strokeStyle, lineWidth: (isChosen ? 2 : 1.25) * pixel });
        context.setLineDash(dashes);
        context.stroke(path);
      }
    }
    context.fillStyle = "#5eb1ff";
    for (const { x, y } of this.#corners ?? []) context.fillRect(x - 3 * pixel, y - 3 * pixel, 6 * pixel, 6 * pixel);
  }
}
