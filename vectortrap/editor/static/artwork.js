// The switches for all the changes to the artwork itself.
import { PROCESS } from "../viewer/colours.js";
import { byId, element } from "../viewer/dom.js";
import { line, onceButton } from "./controls.js";
import { tick } from "./fields.js";
import { redrawn } from "./redrawing.js";

const STEPS = {
  Prepare: "Apply every cure that has only one answer",
  ConvertRGB: "Convert RGB to CMYK",
  OverprintFinishing: "Make die lines and varnishes overprint",
  RemoveTransfer: "Remove transfer functions",
  FlattenAnnotations: "Make annotations that print part of the page",
  CleanDots: "Take out tints under the minimum dot",
};

function showSwitches(job) {
  const steps = job.state.ticket.Preparation ?? {};
  const { HideLayers: hidden = [], ToProcess: converted = [] } = steps;
  const merged = Object.entries(steps.Aliases ?? {});
  const alter = (label, change) => job.change(label, (ticket) => change((ticket.Preparation ??= {})));
  const step = ([key, label]) => tick(label, !!steps[key], (isOn) => alter(label.toLowerCase(), (own) => (own[key] = isOn)));
  const member = (key, doing, name) => tick(name, (steps[key] ?? []).includes(name), (isOn) => alter(`${doing} ${name}`, (own) => {
    own[key] = (own[key] ?? []).filter((other) => other !== name);
    if (isOn) own[key].push(name);
  }));
  const layer = (name) => member("HideLayers", "hiding", name);
  const spot = (name) => member("ToProcess", "converting", name);
  const part = (ink) => alter(`parting ${ink}`, (own) => delete own.Aliases?.[ink]);
  const layers = [...new Set([...job.state.layers, ...hidden])];
  const inks = (job.facts?.inks ?? []).map(({ name }) => name);
  const spots = [...new Set([...inks.filter((name) => !PROCESS.includes(name)), ...converted])];
  redrawn(byId("artwork-panel"),
    element("h2", {}, "Before trapping"),
    element("p", {}, "These change the artwork in the exported file, on every page. The job itself stays as it is."),
    ...Object.entries(STEPS).map(step),
    element("h2", {}, "Layers to hide"),
    ...layers.map(layer),
    !layers.length && element("p", {}, "The job has no layers."),
    element("h2", {}, "Spots to turn into process colour"),
    ...spots.map(spot),
    !spots.length && element("p", {}, "The page has no spot inks."),
    element("h2", {}, "Merged inks"),
    element("div", { className: "list" }, ...merged.map(([ink, into]) =>
      line(element("span", { className: "wide" }, `${ink} prints as ${into}`), onceButton("Part them", () => part(ink), { className: "small" })))),
    !merged.length && element("p", {}, "None. Merge a spot into another ink under Inks."));
}

export function showArtwork(job) {
  job.on("state facts", () => showSwitches(job));
}
