// The chosen objects, and what is to be done with them.
import { element, swatch } from "../viewer/dom.js";
import { button } from "./controls.js";

const TREATMENTS = {
  Spread: ["Spread", "It spreads under the colours round it."],
  Choke: ["Choke", "The colours round it spread under it."],
  Overprint: ["Overprint", "It prints over what lies beneath it."],
  Untrapped: ["No trap", "Its edges are left untrapped."],
};
const identity = ({ Page, Box, Color, Text }) => JSON.stringify([Page, Box, Color, !!Text]);

export function objectControls(job, objects) {
  const stated = new Map(job.state.ticket.ObjectEdits.map((edit) => [identity(edit), edit.Treatment]));
  const treatments = new Set(objects.map(({ which }) => stated.get(identity(which)))), [usual] = treatments;
  const [first] = objects, isOne = objects.length === 1, refusal = objects.find((each) => each.cannotOverprint)?.cannotOverprint;
  const treat = (treatment) => job.send("treat", () => ({ label: "editing objects", objects: objects.map(({ which }) => which), treatment }));
  const choice = ([name, [label, title]]) => {
    const isRefused = name === "Overprint" && !!refusal;
    return button(label, () => treat(name), { ariaPressed: treatments.size === 1 && usual === name, disabled: isRefused, title: isRefused ? `No: ${refusal}` : title });
  };
  const state = treatments.size > 1 ? "They are not all treated alike." : TREATMENTS[usual]?.[1] ?? "The rules decide its traps.";
  return [
    element("strong", { className: "switch", id: "chosen-objects" }, isOne && swatch(first.rgb, first.rgb ? "" : "varies"), isOne ? first.name : `${objects.length} objects`),
    element("p", { className: "why" }, `${isOne || treatments.size > 1 ? "" : "For each: "}${state} ${isOne ? first.note : ""}`.trim()),
    element("div", { className: "choices" }, ...Object.entries(TREATMENTS).map(choice)),
    element("div", { className: "choices" }, button("Back to the rules", () => treat(null), { disabled: treatments.size === 1 && !usual })),
  ];
}
