// The controls that hold a value. What the user has entered stays in one until the server has answered it.
import { element } from "../viewer/dom.js";
import { inUnit, typedLength, unit } from "../viewer/units.js";
import { clearFaults, complain } from "./notices.js";

// A control's `model` has the `property` that holds its value, the `value` that the job has, and `onChange`,
// which gives any fault. What it `takes` is said if the server refuses a value.
function holding(control, model) {
  control.onchange = (event) => send(event.currentTarget);
  control.model = model;
  show(control);
  return control;
}

function show(control) {
  const { property, value } = control.model;
  if (control[property] === value) return;
  const isAllSelected = control === document.activeElement && control.selectionEnd - control.selectionStart === control.value.length;
  control[property] = value;
  if (isAllSelected && property === "value") control.select();
}

export function takeModel(control, model) {
  const isBeingTyped = control === document.activeElement && control[model.property] !== control.model.value;
  control.model = model;
  if (control.sent === undefined && !isBeingTyped) show(control);
}

async function send(control) {
  const { property, value, onChange, takes } = control.model;
  const entered = control[property];
  if (entered === (control.sent ?? value)) return;
  control.sent = entered;
  const fault = await onChange(entered);
  if (fault?.isWrongValue && takes) {
    clearFaults();
    complain({ message: `${control.ariaLabel} cannot be “${entered.trim()}”. Give ${takes}.` });
  }
  if (control.sent !== entered) return;
  control.sent = undefined;
  if (control[property] === entered) show(control);
}

// For a key that acts while a field has the focus.
export function sendWhatIsTyped() {
  if (document.activeElement.model) send(document.activeElement);
}

// The server reads what is typed, with any unit. An empty field gives undefined.
export function textField(ariaLabel, value, placeholder, onChange, { takes, ...more } = {}) {
  const shown = String(typeof value === "number" ? +value.toFixed(4) : value ?? "");
  const input = element("input", { type: "text", ariaLabel, placeholder: placeholder ?? "", ...more });
  return holding(input, { property: "value", value: shown, takes, onChange: (typed) => onChange(typed.trim() || undefined) });
}

// A length in the chosen unit. `value` and `usual` are in points.
export function lengthField(ariaLabel, value, usual, onChange, more = {}) {
  const shown = (points) => (typeof points === "number" ? inUnit(points) : points?.replace(new RegExp(`(?<=[\\d.])${unit.name}$`), ""));
  const takes = `a length of 0 ${unit.name} or more`;
  return textField(ariaLabel, shown(value), shown(usual), (typed) => onChange(typedLength(typed)), { takes, ...more });
}

// `options` are pairs of a value and its name.
export function menu(ariaLabel, options, chosen, onChange) {
  const select = element("select", { ariaLabel }, ...options.map(([, name]) => element("option", {}, name)));
  const place = Math.max(0, options.findIndex(([value]) => value === chosen));
  return holding(select, { property: "selectedIndex", value: place, onChange: (at) => onChange(options[at][0]) });
}

export function tick(label, isOn, onChange) {
  const box = holding(element("input", { type: "checkbox" }), { property: "checked", value: isOn, onChange });
  return element("label", { className: "switch", key: label }, box, label);
}

function whatItTakes(key, isLength) {
  if (key.kind === "label") return "a name";
  if (key.maximum === 1) return "a number from 0 to 1, or a percentage up to 100%";
  const units = key.kind === "length" ? ` ${isLength ? unit.name : "pt"}` : "";
  if (key.signed) return `a length in${units}`;
  return key.positive ? `a number above 0${units}` : `a number of 0${units} or more`;
}

// A trap parameter. With `inherited`, it may be left to that value.
export function keyField(key, value, onChange, inherited) {
  const name = (own) => (own === true ? "On" : own === false ? "Off" : String(own ?? "none"));
  const values = key.kind === "boolean" ? [true, false] : key.choices;
  const options = [...(inherited === undefined ? [] : [[undefined, `(${name(inherited)})`]]), ...values.map((own) => [own, name(own)])];
  // Type is sized in points, whatever the unit.
  const isLength = key.kind === "length" && !key.name.endsWith("TextSize");
  const typed = isLength ? lengthField : textField;
  const control = values.length
    ? menu(key.label, options, value, onChange)
    : typed(key.label, value, inherited ?? key.default ?? "none", onChange, { takes: whatItTakes(key, isLength) });
  const label = key.label + (key.kind === "length" ? `, in ${isLength ? unit.name : "pt"}` : "");
  return element("label", { className: "field", title: key.meaning, key: key.name }, element("span", {}, label, element("small", {}, key.name)), control);
}
