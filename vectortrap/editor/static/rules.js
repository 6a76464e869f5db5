// The preset and the parameters of the whole job.
import { byId, element } from "../viewer/dom.js";
import { line } from "./controls.js";
import { keyField, menu } from "./fields.js";
import { redrawn } from "./redrawing.js";

export function showRules(job) {
  const { keys, presets } = job.about;
  const valuesOf = (name) => ({ ...Object.fromEntries(keys.map((key) => [key.name, key.default])), TrapSetName: null, ...presets[name] });

  job.on("state unit", () => {
    const { ticket } = job.state, names = ["defaults", ...Object.keys(presets)];
    const current = names.find((name) => keys.every((key) => valuesOf(name)[key.name] === ticket[key.name]));
    const options = [...(current ? [] : [[undefined, "your own"]]), ...names.map((name) => [name, name])];
    const choose = (name) => job.change(`the preset ${name}`, (own) => Object.assign(own, valuesOf(name)));
    const field = (key) => keyField(key, ticket[key.name], (value) => job.change(key.label.toLowerCase(), (own) => (own[key.name] = value)));
    redrawn(byId("rules-panel"),
      element("h2", {}, "Preset"),
      line(Object.assign(menu("Preset", options, current, choose), { className: "wide" })),
      element("p", {}, "A preset replaces the values below. Your pairs, zones and inks stay."),
      ...keys.flatMap((key, at) => [key.section !== keys[at - 1]?.section && element("h2", {}, key.section), field(key)]));
  });
}
