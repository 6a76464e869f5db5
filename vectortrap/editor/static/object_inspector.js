// The chosen objects, and what is to be done with them.
import { element, swatch } from "../viewer/dom.js";
import { button } from "./controls.js";

const TREATMENTS = {
  Spread: ["Spread", "Put it under the colours round it"],
  Choke: ["Choke", "Put the colours round it under it"],
  Overprint: ["Overprint", "Print it over what lies beneath it"],
  Untrapped: ["No trap", "Leave its edges untrapped"],
};
const identity = ({ Page, Box, Color, Text }) => JSON.stringify([Page, Box, Color, !!Text]);
const MOST_STATES = 3;

// What holds for several objects, with the commonest first.
function counted(states) {
  const counts = [...new Set(states)].map((state) => [state, states.filter((each) => each === state).length]).sort((one, other) => other[1] - one[1]);
  if (counts.length === 1) return `For each: ${states[0]}`;
  const rest = counts.length > MOST_STATES ? ["The others differ; pick them one by one."] : [];
  return [...counts.slice(0, MOST_STATES).map(([state, count]) => `For ${count} of them: ${state}`), ...rest].join(" ");
}

export function objectControls(job, objects) {
  const stated = new Map(job.state.ticket.ObjectEdits.map((edit) => [identity(edit), edit.Treatment]));
  const treatments = new Set(objects.map(({ which }) => stated.get(identity(which)))), [usual] = treatments;
  const [first] = objects, isOne = objects.length === 1, refusal = objects.find((each) => each.cannotOverprint)?.cannotOverprint;
  const treat = (treatment) => job.send("treat", () => ({ label: "editing objects", objects: objects.map(({ which }) => which), treatment }));
  const choice = ([name, [label, title]]) => {
    const isRefused = name === "Overprint" && !!refusal;
    return button(label, () => treat(name), { ariaPressed: treatments.size === 1 && usual === name, disabled: isRefused, title: isRefused ? `No: ${refusal}` : title });
  };
  const effects = new Map(job.pairs?.effects.map(({ edit, text }) => [identity(edit) + edit.Treatment, text]));
  const states = objects.map(({ which }) => {
    const treatment = stated.get(identity(which));
    return treatment ? effects.get(identity(which) + treatment) ?? "Waiting for the traps…" : "The rules decide its traps.";
  });
  return [
    element("strong", { className: "switch", id: "chosen-objects" }, isOne && swatch(first.rgb, first.rgb ? "" : "varies"), isOne ? first.name : `${objects.length} objects`),
    element("p", { className: "why" }, job.worded(isOne ? `${states[0]} ${first.note}`.trim() : counted(states))),
    element("div", { className: "choices" }, ...Object.entries(TREATMENTS).map(choice)),
    element("div", { className: "choices" }, button("Back to the rules", () => treat(null), { disabled: treatments.size === 1 && !usual })),
  ];
}
