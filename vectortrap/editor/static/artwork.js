// Changes to the artwork itself: the offers that the page calls for, and the switches for all of them.
import { PROCESS } from "../viewer/colours.js";
import { byId, element } from "../viewer/dom.js";
import { button, cureButtons, line, redrawn } from "./controls.js";

const STEPS = {
  Prepare: "Apply every cure that has only one answer",
  ConvertRGB: "Convert RGB to CMYK",
  OverprintFinishing: "Make die lines and varnishes overprint",
  RemoveTransfer: "Remove transfer functions",
  FlattenAnnotations: "Make annotations that print part of the page",
  CleanDots: "Take out tints under the minimum dot",
};

const tick = (label, checked, onchange) => element("label", { className: "switch" }, element("input", { type: "checkbox", checked, onchange }), label);

function showSwitches(job) {
  const steps = job.state.ticket.Preparation ?? {}, hidden = steps.HideLayers ?? [], merged = Object.entries(steps.Aliases ?? {});
  const set = (label, key, value) => job.change(label, (ticket) => (ticket.Preparation = { ...ticket.Preparation, [key]: value }));
  const step = ([key, label]) => tick(label, !!steps[key], () => set(label.toLowerCase(), key, !steps[key]));
  const layer = (name) => tick(name, hidden.includes(name), () =>
    set(`hiding ${name}`, "HideLayers", hidden.includes(name) ? hidden.filter((other) => other !== name) : [...hidden, name]));
  const part = (ink) => set(`parting ${ink}`, "Aliases", Object.fromEntries(merged.filter(([other]) => other !== ink)));
  const layers = [...new Set([...job.state.layers, ...hidden])];
  const converted = steps.ToProcess ?? [], inks = (job.facts?.inks ?? []).map(({ name }) => name);
  const spots = [...new Set([...inks.filter((name) => !PROCESS.includes(name)), ...converted])];
  const spot = (name) => tick(name, converted.includes(name), () =>
    set(`converting ${name}`, "ToProcess", converted.includes(name) ? converted.filter((other) => other !== name) : [...converted, name]));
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
      line(element("span", { className: "wide" }, `${ink} prints as ${into}`), button("Part them", () => part(ink), { className: "small" })))),
    !merged.length && element("p", {}, "None. Merge a spot into another ink under Inks."));
}

export function showArtwork(job) {
  const dismissed = new Set();
  function showOffers() {
    const offer = ({ text, cures }) => {
      const buttons = cureButtons(job, cures);
      buttons.append(button("Leave it", () => (dismissed.add(text), showOffers()), { className: "plain" }));
      return element("div", {}, element("span", {}, text), buttons);
    };
    byId("offers").replaceChildren(...(job.facts?.offers ?? []).filter(({ text }) => !dismissed.has(text)).map(offer));
  }
  job.on("state facts", () => showSwitches(job));
  job.on("page artwork facts", showOffers);
}
