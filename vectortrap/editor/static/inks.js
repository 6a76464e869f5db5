// The inks' types, densities and order, and the plates that are made from the artwork.
import { PROCESS } from "../viewer/colours.js";
import { byId, element, swatch } from "../viewer/dom.js";
import { length, unit } from "../viewer/units.js";
import { button, line, onceButton } from "./controls.js";
import { lengthField, menu, textField } from "./fields.js";
import { redrawn } from "./redrawing.js";

// An ink may have any name, even one that means something to JavaScript.
function statedOf(ticket, name) {
  const details = ticket.TrappingDetails?.ColorantDetails ?? {};
  return Object.hasOwn(details, name) ? details[name] : {};
}

function state(ticket, name, values) {
  const details = (ticket.TrappingDetails ??= {});
  details.ColorantDetails = { ...details.ColorantDetails, [name]: { ...statedOf(ticket, name), ...values } };
}

// The ticket is ahead of the page's facts while the page is being trapped.
function inOrder(inks, ticket) {
  const order = ticket.TrappingDetails?.TrappingOrder ?? [];
  if (!inks.every(({ name }) => order.includes(name))) return inks;
  return inks.toSorted((one, other) => order.indexOf(one.name) - order.indexOf(other.name));
}

// Quick clicks are all meant for the ink of the first, although it has moved from under the pointer.
let lastMoved;

function move(job, inks, name, by, event) {
  const moved = (lastMoved = event.detail > 1 ? lastMoved : name);
  job.change("the printing order", (ticket) => {
    const order = inOrder(inks, ticket).map((ink) => ink.name);
    const place = order.indexOf(moved);
    if (!order[place + by]) return;
    order.splice(place + by, 0, ...order.splice(place, 1));
    const details = (ticket.TrappingDetails ??= {});
    details.TrappingOrder = [...order, ...(details.TrappingOrder ?? []).filter((other) => !order.includes(other))];
  });
}

function inkLine(job, ink, place, inks) {
  const stated = statedOf(job.state.ticket, ink.name);
  const set = (word, values) => job.change(`the ${word} of ${ink.name}`, (ticket) => state(ticket, ink.name, values));
  const arrow = (sign, word, by) => button(sign, (event) => move(job, inks, ink.name, by, event),
    { className: "small", ariaLabel: `Print ${ink.name} ${word}`, disabled: !inks[place + by] });
  const others = inks.filter((other) => other !== ink).map(({ name }) => [name, name]);
  const merge = (into) => job.patch(`merging ${ink.name}`, { Preparation: { Aliases: { [ink.name]: into } } });
  const types = job.about.inkTypes.map((type) => [type, type]);
  return element("div", { className: "line ink", key: ink.name },
    element("div", { className: "switch" }, swatch(ink.colour), element("span", {}, ink.name, ink.note && element("small", {}, ink.note))),
    !PROCESS.includes(ink.name) && menu(`Merge ${ink.name} into`, [[undefined, "Merge into…"], ...others], undefined, merge),
    menu(`Type of ${ink.name}`, types, stated.ColorantType ?? ink.type, (ColorantType) => set("type", { ColorantType })),
    textField(`Density of ${ink.name}`, stated.NeutralDensity, ink.density.toFixed(2),
      (NeutralDensity) => set("density", { NeutralDensity }), { takes: "a number above 0, such as 0.6" }),
    element("div", { className: "choices" }, arrow("↑", "earlier", -1), arrow("↓", "later", 1)));
}

// Its type may have come from its name, so that is stated outright. One of the page's own inks keeps the type that it has.
function rename(ticket, place, name, inks) {
  const plate = ticket.AddedPlates[place];
  const old = plate.Ink;
  plate.Ink = name;
  if (!name || inks.some((ink) => ink.name === name)) return;
  const usual = inks.find((ink) => ink.name === old)?.type ?? (plate.Choke < 0 ? "Transparent" : "Underprint");
  state(ticket, name, { ColorantType: usual, ...statedOf(ticket, old) });
  const details = ticket.TrappingDetails;
  if (!inks.some((ink) => ink.name === old && ink.isInArtwork)) delete details.ColorantDetails[old];
  details.TrappingOrder &&= details.TrappingOrder.map((ink) => (ink === old ? name : ink));
}

function addedPlate(job, plate, place, inks) {
  const set = (word, key, value) => job.change(`an added plate's ${word}`, (ticket) => (ticket.AddedPlates[place][key] = value));
  const remove = () => job.change("removing a plate", (ticket) => (ticket.AddedPlates = ticket.AddedPlates.filter(({ Ink }) => Ink !== plate.Ink)));
  const renameTo = (name) => job.change("an added plate's name", (ticket) => rename(ticket, place, name, inks));
  const names = (typed) => typed?.split(",").map((name) => name.trim());
  const takes = `a length from ${length(-job.about.mostChoke)} to ${length(job.about.mostChoke)}`;
  return element("div", { className: "card" },
    line(textField("Ink", plate.Ink, "", renameTo, { className: "wide", takes: "it a spot ink's name of its own" }),
      element("label", {}, "Choke", lengthField("Choke", plate.Choke, 0, (choke) => set("choke", "Choke", choke), { takes }), unit.name),
      onceButton("Remove", remove, { className: "small" })),
    line(element("small", {}, "Not where only"),
      textField("Except", plate.Except?.join(", "), "these inks print", (typed) => set("exceptions", "Except", names(typed)), { className: "wide" })));
}

export function showInks(job) {
  // The last ones that were known stay while the artwork is changed, since one of them may be being typed in.
  let known = [];
  job.on("page", () => (known = []));
  job.on("state facts unit", () => {
    known = job.facts?.inks ?? known;
    const inks = inOrder(known, job.state.ticket);
    const plates = job.state.ticket.AddedPlates;
    const add = (Ink, Choke) => onceButton(`Add a ${Ink.toLowerCase()}`, () => job.change("adding a plate", (ticket) => ticket.AddedPlates.push({ Ink, Choke })),
      { disabled: plates.some((plate) => plate.Ink === Ink) });
    redrawn(byId("inks-panel"),
      element("h2", {}, "Inks in printing order", element("small", {}, "Type · density")),
      element("div", { className: "list" }, ...inks.map((ink, place) => inkLine(job, ink, place, inks))),
      element("h2", {}, "Added plates"),
      element("p", {}, "Each is made from the artwork. A choke keeps it inside the edge; one below 0 takes it beyond."),
      element("div", {}, ...plates.map((plate, place) => addedPlate(job, plate, place, inks))),
      line(add("White", 0.5), add("Varnish", -0.5)));
  });
}
