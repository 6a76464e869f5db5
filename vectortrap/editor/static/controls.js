// The pieces that the panels are made of.
import { element, swatch } from "../viewer/dom.js";
import { area, partedAtPlaces } from "../viewer/units.js";

export const button = (label, onclick, more = {}) => element("button", { onclick, ...more }, label);

// For one that goes away when it is pressed. The second half of a double click would meet its neighbour.
export const onceButton = (label, onclick, more) => button(label, (event) => event.detail > 1 || onclick(event), more);

export const line = (...children) => element("div", { className: "line" }, ...children);

export const colourSwatch = (colour) => swatch(colour.rgb, colour.varies ? "varies" : "");

// Takes the entry out of a list of the ticket, wherever it stands by now.
export function removeFrom(list, entry) {
  const place = list.findIndex((each) => JSON.stringify(each) === JSON.stringify(entry));
  if (place >= 0) list.splice(place, 1);
}

// One of the engine's sentences, in which each place can be clicked.
export function withPlaces(job, sentence) {
  return partedAtPlaces(sentence).map(({ text, place }) => {
    const onclick = (event) => (event.stopPropagation(), job.goTo(place));
    return place ? element("span", { className: "place", role: "link", onclick }, job.worded(text)) : job.worded(text);
  });
}

// Buttons that mend something. A cure is a patch for the ticket, or a whole ticket that has been tried.
export function cureButtons(job, cures, advice = "") {
  const { revision } = job.state;
  const change = ([before, after]) => `${area(before)} → ${area(after)}`;
  const shown = ({ label, patch, ticket, row, page, price }) => [
    onceButton(label, () => (patch ? job.patch(label.toLowerCase(), patch) : job.cure(label.toLowerCase(), ticket, revision))),
    row && element("small", { className: "figures" }, `This gap: ${change(row)}. All on the page: ${change(page)}. ${price}`),
  ];
  return (cures.length > 0 || advice) && element("div", { className: "cures" }, ...cures.flatMap(shown), job.worded(advice));
}
