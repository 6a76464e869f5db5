// Switching plates on and off, slipping one, and the highlights.
import { byId, element, swatch } from "./dom.js";
import { length } from "./units.js";

const HIGHLIGHT_NAMES = { gaps: "Where gaps can open", traps: "Traps", damage: "Damage" };
const LONGEST_SLIP = 2;

export class PlatesPanel {
  constructor(stage, highlights) {
    this.stage = stage;
    const slider = (id, label) => element("label", { className: "slider" }, label,
      element("input", { id, type: "range", step: "any", oninput: () => this.#slide() }), element("output", { id: `${id}-pt` }));
    byId("plates-panel").replaceChildren(
      element("h2", {}, "Plates"),
      element("ul", { id: "plates" }),
      element("h2", {}, "Slip a plate", element("button", { id: "register", onclick: () => this.slipTo({}) }, "In register")),
      element("select", { id: "slipped", ariaLabel: "The plate to slip", onchange: () => this.#showSlip() }),
      slider("dx", "Across"),
      slider("dy", "Up"),
      element("h2", {}, "Highlight"),
      ...Object.entries(highlights).map(([kind, isOn]) => this.#highlightSwitch(kind, isOn)),
    );
    stage.addEventListener("inks", () => this.#listInks());
  }

  #highlightSwitch(kind, checked) {
    const box = element("input", { id: `show-${kind}`, type: "checkbox", checked, onchange: () => this.highlight(kind, box.checked) });
    if (checked) this.stage.highlights.add(kind);
    return element("label", { className: "switch" }, box, swatch(null, kind), HIGHLIGHT_NAMES[kind]);
  }

  highlight(kind, isOn) {
    if (!byId(`show-${kind}`)) return;
    byId(`show-${kind}`).checked = isOn;
    this.stage.highlights[isOn ? "add" : "delete"](kind);
    this.stage.redraw();
  }

  #listInks() {
    const rows = this.stage.inks.map((ink) => {
      const box = element("input", { type: "checkbox", checked: ink.on, onchange: () => ((ink.on = box.checked), this.stage.redraw()) });
      return element("li", {}, element("label", { className: "switch" }, box, swatch(ink.colour), ink.name));
    });
    byId("plates").replaceChildren(...rows);
    const { value } = byId("slipped");
    byId("slipped").replaceChildren(...this.stage.inks.map((ink) => element("option", { selected: ink.name === value }, ink.name)));
    this.#showSlip();
  }

  get #slipped() {
    return this.stage.inks[byId("slipped").selectedIndex] ?? { dx: 0, dy: 0 };
  }

  #showSlip() {
    for (const axis of ["dx", "dy"]) {
      const value = this.#slipped[axis], max = Math.max(LONGEST_SLIP, Math.ceil(Math.abs(value)));
      Object.assign(byId(axis), { min: -max, max, value });
      byId(`${axis}-pt`).textContent = length(value);
    }
    this.stage.redraw();
  }

  #slide() {
    this.#move(this.#slipped, [+byId("dx").value, +byId("dy").value]);
    this.#showSlip();
  }

  // By whole pixels of the plate. The highlight would cover the very gaps that a slip opens.
  #move(ink, offset) {
    const pixel = 72 / this.stage.panes.source.dpi;
    [ink.dx, ink.dy] = offset.map((points) => Math.round(points / pixel) * pixel);
    if (ink.dx || ink.dy) this.highlight("gaps", false);
  }

  // `offsets` are by ink name, in points to the right and up.
  slipTo(offsets) {
    const byInk = new Map(Object.entries(offsets)), first = this.stage.inks.findIndex((ink) => byInk.has(ink.name));
    for (const ink of this.stage.inks) this.#move(ink, byInk.get(ink.name) ?? [0, 0]);
    if (first >= 0) byId("slipped").selectedIndex = first;
    this.#showSlip();
  }
}
