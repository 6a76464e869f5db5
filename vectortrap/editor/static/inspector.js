// What is chosen: why it is trapped as it is, and the ways to overrule that.
import { byId, element } from "../viewer/dom.js";
import { length, unit } from "../viewer/units.js";
import { button, colourSwatch, line } from "./controls.js";
import { lengthField, textField } from "./fields.js";
import { objectControls } from "./object_inspector.js";
import { redrawn } from "./redrawing.js";

// Which colour spreads, from how far the trap reaches into each. A reverse trap cuts back the one that would spread.
export function spreading({ kind, widths: [intoFirst, intoSecond] }) {
  if (kind === "reverse") return intoFirst ? "First" : "Second";
  if (kind !== "spread") return null;
  return intoFirst && intoSecond ? "Both" : intoSecond ? "First" : "Second";
}

export class Inspector {
  constructor(job, selection) {
    Object.assign(this, { job, selection });
    selection.addEventListener("change", () => this.#draw());
    job.on("unit", () => this.#draw());
    this.#draw();
  }

  // `changesTo` is given the edit as it is by then. The controls show the change before the page is trapped with it.
  async #set(label, changesTo) {
    const { subject, isEdgeOnly } = this.selection;
    let changes;
    const fault = await this.job.edit(`${label} ${isEdgeOnly ? "an edge" : "a pair"}`, subject.which, () => (changes = changesTo(subject.edit)));
    if (!fault) subject.edit = Object.fromEntries(Object.entries({ ...subject.edit, ...changes }).filter(([, value]) => value !== undefined));
    this.#draw();
    return fault;
  }

  // One edge has to say outright what its pair's edit denies.
  #lifted(key, value) {
    return this.selection.isEdgeOnly && key in this.selection.pair.edit ? value : undefined;
  }

  #spread(label, sideFor) {
    const Enabled = this.#lifted("Enabled", true);
    this.#set(label, (edit) => ({ Spread: sideFor(edit), Enabled }));
  }

  flip() {
    const verdict = this.selection.subject?.verdict;
    if (!verdict?.may_spread) return;
    const [intoFirst, intoSecond] = verdict.widths;
    this.#spread("flipping", (edit) => {
      const now = edit.Spread ?? spreading(verdict);
      return now === "First" || (now === "Both" && intoSecond > intoFirst) ? "Second" : "First";
    });
  }

  #draw() {
    const { pair, edge, subject, isEdgeOnly, objects, isPaper } = this.selection;
    if (objects.length) return redrawn(byId("inspector"), ...objectControls(this.job, objects));
    if (isPaper) return redrawn(byId("inspector"), element("p", { className: "why" }, "Nothing to pick there: no edge is near, and no object lies there."));
    if (!pair) return redrawn(byId("inspector"), element("p", {}, "Click an edge or an object on the page, or a pair below, to see why it is trapped as it is and to overrule that."));
    const repeats = edge?.isRepeated ? " All the cells of a pattern are trapped alike." : "";
    const scope = (name, own, isEdge) =>
      button(own ? `${name} · ${length(own.length)}` : name, () => this.selection.limitToEdge(isEdge), { ariaPressed: isEdgeOnly === isEdge, disabled: !own || !!own.isRepeated });
    redrawn(
      byId("inspector"),
      element("div", { className: "meeting" }, ...pair.colours.map(colourSwatch), ...pair.colours.map(({ name }) => element("span", {}, name))),
      element("p", { className: "why" }, this.job.worded((edge ?? pair).verdict.sentence) + repeats),
      element("div", { className: "choices" }, scope("Whole pair", pair, false), scope(edge?.which.Stretch ? "This stretch" : "This edge", edge, true)),
      ...this.#controls(subject),
    );
  }

  #controls({ verdict, edit }) {
    const way = spreading(verdict), fixed = !verdict.may_spread, isOff = edit.Enabled === false, isReverse = verdict.kind === "reverse";
    const direction = (name, value, title) => button(name, () => this.#spread("directing", () => value), { ariaPressed: way === value, disabled: fixed, title });
    const width = verdict.widths[0] + verdict.widths[1], tint = edit.TrapColorScaling;
    const percent = (typed) => typed && (typed.endsWith("%") ? typed : `${typed}%`);
    return [
      line(
        element("div", { className: "choices" },
          direction("Spread →", "First", "The left colour goes under the right"),
          direction("Centre", "Both", "Each goes half way under the other"),
          direction("← Spread", "Second", "The right colour goes under the left")),
        verdict.kind || fixed
          ? button("Flip", () => this.flip(), { disabled: !way })
          : button("Force", () => this.#spread("forcing", () => "Both"), { title: "Trap it although the rules see no need" }),
      ),
      line(
        element("label", {}, "Width", lengthField("Width", edit.TrapWidth, width || "", (TrapWidth) => this.#set("the width of", () => ({ TrapWidth })), { disabled: !verdict.kind && !("TrapWidth" in edit) }), unit.name),
        element("span", { className: "wide" }),
        element("label", {}, "Tint", textField("Tint", typeof tint === "number" ? 100 * tint : tint?.replace("%", ""), "", (typed) => this.#set("the tint of", () => ({ TrapColorScaling: percent(typed) })), { takes: "a tint from 0 to 100%", disabled: fixed, placeholder: verdict.tint === null ? "" : Math.round(100 * verdict.tint) }), "%"),
      ),
      element("div", { className: "choices" },
        button("Reverse", () => this.#set("reversing", () => ({ Reverse: !isReverse })), { ariaPressed: isReverse, disabled: !way && !edit.Reverse, title: "Cut one colour back, so that wet inks never touch" }),
        button("No trap", () => this.#set(isOff ? "switching on" : "switching off", () => ({ Enabled: isOff ? undefined : false })), { ariaPressed: isOff, disabled: !verdict.kind && !isOff }),
        button("Back to the rules", () => this.#set("resetting", (own) => Object.fromEntries(Object.keys(own).map((key) => [key, undefined]))), { disabled: !Object.keys(edit).length })),
    ];
  }
}
