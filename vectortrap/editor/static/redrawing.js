// A panel is described afresh after every change, but only what differs is changed on the page.
// So the control in hand is never replaced, and keeps its focus, its selection and what has been typed.
import { takeModel } from "./fields.js";

const HANDLERS = ["onclick", "onchange", "onpointerenter"];

// Nodes with the same name stand for the same thing. A `key` tells those apart that may change places.
const nameOf = (node) => `${node.nodeName} ${node.type ?? ""} ${node.key ?? node.ariaLabel ?? ""}`;

export function redrawn(panel, ...children) {
  const unused = [...panel.childNodes];
  const wanted = children.filter(Boolean).map((fresh) => {
    const at = unused.findIndex((old) => nameOf(old) === nameOf(fresh));
    return at < 0 || fresh.nodeName === "CANVAS" ? fresh : updated(unused.splice(at, 1)[0], fresh);
  });
  for (const node of unused) {
    // A field that goes away while it is being typed in must not send half a value.
    if (node.contains(document.activeElement)) document.activeElement.onchange = null;
    node.remove();
  }
  arrange(panel, wanted);
}

// Moving a node takes its focus away, so the others are moved round the one that has it.
function arrange(panel, nodes) {
  nodes.forEach((node, at) => {
    if (!node.contains(document.activeElement)) {
      if (panel.childNodes[at] !== node) panel.insertBefore(node, panel.childNodes[at] ?? null);
      return;
    }
    while (panel.childNodes[at] !== node) panel.childNodes[at].remove();
  });
}

function updated(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  copyAttributes(old, fresh);
  for (const handler of HANDLERS) old[handler] = fresh[handler];
  redrawn(old, ...fresh.childNodes);
  if (fresh.model) takeModel(old, fresh.model);
  return old;
}

// Whether details are `open` is the user's choice. The page's policy allows styles only as properties.
function copyAttributes(old, fresh) {
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (name === "open" || value === old.getAttribute(name)) continue;
    if (name === "style") old.style.cssText = fresh.style.cssText;
    else if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
}
