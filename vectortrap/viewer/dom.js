// Names from a file reach the page only as text nodes and properties, never as markup.
export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child || child === 0));
  return node;
}

export const rgb = (colour) => `rgb(${colour.map((share) => Math.round(255 * share)).join(" ")})`;

export function swatch(colour, className = "") {
  const node = element("i", { className: `swatch ${className}` });
  if (colour) node.style.backgroundColor = rgb(colour);
  return node;
}

export const figure = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 1 : 0 });

export function pressOnly(chosen, buttons) {
  for (const button of buttons) button.ariaPressed = button === chosen;
}
