// The inks' types, densities and order, and the plates that are made from the artwork.
import { PROCESS } from "../viewer/colours.js";
import { byId, element, swatch } from "../viewer/dom.js";
import { unit } from "../viewer/units.js";
import { button, lengthField, line, menu, redrawn, textField } from "./controls.js";

// An ink may have any name, even one that means something to JavaScript.
const ownEntry = (object, name) => (object && Object.hasOwn(object, name) ? object[name] : undefined);

function inkLine(job, ink, place) {
  const stated = ownEntry(job.state.ticket.TrappingDetails?.ColorantDetails, ink.name) ?? {};
  const set = (key, value) => job.change(`the ${key} of ${ink.name}`, (ticket) => {
    const details = (ticket.TrappingDetails ??= {});
    details.ColorantDetails = { ...details.ColorantDetails, [ink.name]: { ...stated, [key]: value } };
  });
  const move = (by) => job.change("the printing order", (ticket) => {
    const details = (ticket.TrappingDetails ??= {}), order = job.facts.inks.map(({ name }) => name);
    order.splice(place + by, 0, ...order.splice(place, 1));
    details.TrappingOrder = [...order, ...(details.TrappingOrder ?? []).filter((name) => !order.includes(name))];
  });
  const arrow = (sign, word, by) => button(sign, () => move(by), { className: "small", ariaLabel: `Print ${ink.name} ${word}`, disabled: !job.facts.inks[place + by] });
  const others = job.facts.inks.filter((other) => other !== ink).map(({ name }) => [name, name]);
  const merge = (into) => job.patch(`merging ${ink.name}`, { Preparation: { Aliases: { [ink.name]: into } } });
  const row = line(
    element("div", { className: "switch" }, swatch(ink.colour), element("span", {}, ink.name, ink.note && element("small", {}, ink.note))),
    !PROCESS.includes(ink.name) && menu(`Merge ${ink.name} into`, [[undefined, "Merge into…"], ...others], undefined, merge),
    menu(`Type of ${ink.name}`, job.about.inkTypes.map((type) => [type, type]), ink.type, (type) => set("ColorantType", type)),
    textField(`Density of ${ink.name}`, stated.NeutralDensity, ink.density.toFixed(2), (density) => set("NeutralDensity", density)),
    element("div", { className: "choices" }, arrow("↑", "earlier", -1), arrow("↓", "later", 1)),
  );
  row.classList.add("ink");
  return row;
}

function addedPlate(job, plate, place) {
  const set = (key, value) => job.change(`an added plate's ${key}`, (ticket) => (ticket.AddedPlates[place][key] = value));
  const remove = () => job.change("removing a plate", (ticket) => ticket.AddedPlates.splice(place, 1));
  const names = (typed) => typed?.split(",").map((name) => name.trim());
  return element("div", { className: "card" },
    line(textField("Ink", plate.Ink, "", (ink) => set("Ink", ink), { className: "wide" }),
      element("label", {}, "Choke", lengthField("Choke", plate.Choke, 0, (choke) => set("Choke", choke)), unit.name),
      button("Remove", remove, { className: "small" })),
    line(element("small", {}, "Not where only"),
      textField("Except", plate.Except?.join(", "), "these inks print", (typed) => set("Except", names(typed)), { className: "wide" })));
}

export function showInks(job) {
  job.on("state facts unit", () => {
    const plates = job.state.ticket.AddedPlates;
    const add = (Ink, Choke) => button(`Add a ${Ink.toLowerCase()}`, () => job.change("adding a plate", (ticket) => ticket.AddedPlates.push({ Ink, Choke })),
      { disabled: plates.some((plate) => plate.Ink === Ink) });
    redrawn(byId("inks-panel"),
      element("h2", {}, "Inks in printing order", element("small", {}, "Type · density")),
      element("div", { className: "list" }, ...(job.facts?.inks ?? []).map((ink, place) => inkLine(job, ink, place))),
      element("h2", {}, "Added plates"),
      element("p", {}, "Each is made from the artwork. A choke keeps it inside the edge; one below 0 takes it beyond."),
      ...plates.map((plate, place) => addedPlate(job, plate, place)),
      line(add("White", 0.5), add("Varnish", -0.5)));
  });
}
