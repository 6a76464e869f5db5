// The pieces that the panels are made of.
import { element, swatch } from "../viewer/dom.js";
import { inUnit, typedLength, unit } from "../viewer/units.js";

export const button = (label, onclick, more = {}) => element("button", { onclick, ...more }, label);

export const line = (...children) => element("div", { className: "line" }, ...children);

export const colourSwatch = (colour) => swatch(colour.rgb, colour.varies ? "varies" : "");

// Buttons that mend something. Each cure is a patch for the ticket, or an edit of a pair.
export function cureButtons(job, cures, advice = "") {
  const apply = ({ label, patch, which, values }) => (patch ? job.patch(label.toLowerCase(), patch) : job.edit(label.toLowerCase(), which, values));
  return (cures.length > 0 || advice) && element("div", { className: "cures" }, ...cures.map((cure) => button(cure.label, () => apply(cure))), advice);
}

// The server reads what is typed, with any unit. An empty field gives undefined.
export function textField(ariaLabel, value, placeholder, onChange, more = {}) {
  const shown = typeof value === "number" ? +value.toFixed(4) : value ?? "";
  const input = element("input", { type: "text", ariaLabel, value: shown, placeholder: placeholder ?? "", ...more });
  input.onchange = () => onChange(input.value.trim() || undefined);
  return input;
}

// A length in the chosen unit. `value` and `usual` are in points.
export function lengthField(ariaLabel, value, usual, onChange, more = {}) {
  const shown = (points) => (typeof points === "number" ? inUnit(points) : points);
  return textField(ariaLabel, shown(value), shown(usual), (typed) => onChange(typedLength(typed)), more);
}

// `options` are pairs of a value and its name.
export function menu(ariaLabel, options, chosen, onChange) {
  const select = element("select", { ariaLabel }, ...options.map(([value, name]) => element("option", { selected: value === chosen }, name)));
  select.onchange = () => onChange(options[select.selectedIndex][0]);
  return select;
}

// A trap parameter. With `inherited`, it may be left to that value.
export function keyField(key, value, onChange, inherited) {
  const name = (own) => (own === true ? "On" : own === false ? "Off" : String(own ?? "none"));
  const values = key.kind === "boolean" ? [true, false] : key.choices;
  const options = [...(inherited === undefined ? [] : [[undefined, `(${name(inherited)})`]]), ...values.map((own) => [own, name(own)])];
  // Type is sized in points, whatever the unit.
  const isLength = key.kind === "length" && !key.name.endsWith("TextSize"), usual = inherited ?? key.default ?? "none";
  const control = values.length ? menu(key.label, options, value, onChange) : (isLength ? lengthField : textField)(key.label, value, usual, onChange);
  const label = key.label + (key.kind === "length" ? `, in ${isLength ? unit.name : "pt"}` : "");
  return element("label", { className: "field", title: key.meaning }, element("span", {}, label, element("small", {}, key.name)), control);
}

// A panel is drawn afresh after every change. The control that had the focus gets it back.
export function redrawn(panel, ...children) {
  const controls = () => [...panel.querySelectorAll("button, input, select, summary")], before = controls();
  const focused = before.indexOf(document.activeElement), { scrollTop } = panel, typing = before[focused];
  const open = [...panel.querySelectorAll("details")].map((each) => each.open);
  if (typing?.type === "text") typing.onchange = null;
  panel.replaceChildren(...children.filter(Boolean));
  panel.querySelectorAll("details").forEach((each, at) => (each.open = open[at] ?? false));
  const twin = controls()[focused];
  if (twin?.tagName === typing?.tagName && twin?.ariaLabel === typing?.ariaLabel) twin?.focus({ preventScroll: true });
  panel.scrollTop = scrollTop;
}
