// The page's colour pairs, longest edge first, and the edits that the ticket holds for it.
import { byId, element } from "../viewer/dom.js";
import { inUnit, length } from "../viewer/units.js";
import { button, colourSwatch, line, onceButton, removeFrom, withPlaces } from "./controls.js";
import { spreading } from "./inspector.js";
import { redrawn } from "./redrawing.js";

const SIGNS = { First: "→", Second: "←", Both: "↔" };

// The widths that the trap really has along most of the pair's edges.
function widthOf({ verdict, isInPart, drawn: [least, most] }) {
  if (!verdict.kind) return "none";
  if (!most) return verdict.drawn.some(Boolean) ? `${length(verdict.widths[0] + verdict.widths[1])} asked for` : "no room";
  return (isInPart ? "in part, " : "") + (least > 0.85 * most ? length(most) : `${inUnit(least)}–${length(most)}`);
}

function row(pair, selection) {
  const { verdict, colours } = pair, [first, second] = colours.map(colourSwatch);
  const sign = verdict.kind === "spread" ? SIGNS[spreading(verdict)] : verdict.kind ? "‖" : "·";
  const own = button("", () => selection.choose(pair), { ariaPressed: pair.number === selection.pair?.number, title: selection.job.worded(verdict.sentence) });
  own.append(
    element("span", { className: "way" }, first, sign, second),
    element("span", { className: "names" }, ...colours.map(({ name }) => element("span", {}, name))),
    element("span", { className: `names ${Object.keys(pair.edit).length ? "edited" : verdict.kind ? "" : "dim"}` },
      element("span", {}, widthOf(pair)), element("small", {}, `${verdict.kind && verdict.kind !== "spread" ? `${verdict.kind} · ` : ""}${length(pair.length)}`)),
  );
  return element("li", {}, own);
}

function editLine(job, { key, stated, text, isMet }) {
  const effect = job.pairs?.effects.find(({ edit }) => JSON.stringify(edit) === JSON.stringify(stated))?.text;
  const remove = () => job.change("removing an edit", (ticket) => removeFrom(ticket[key], stated));
  return line(element("span", { className: "wide" }, ...withPlaces(job, text), effect && element("small", {}, job.worded(effect)), !isMet && element("span", { className: "edited" }, " · nothing like it on this page")),
    onceButton("Remove", remove, { className: "small" }));
}

export function showPairs(job, selection) {
  function draw() {
    const edits = job.facts?.edits ?? [], heads = ["Trap", "Colours", "Width, and length of edge"].map((name) => element("span", {}, name));
    const rows = job.pairs?.rows ?? [], isListed = rows.some((pair) => pair.number === selection.pair?.number);
    redrawn(
      byId("pair-list"),
      edits.length > 0 && element("details", { className: "list", id: "edits" }, element("summary", {}, `Your edits (${edits.length})`), ...edits.map((edit) => editLine(job, edit))),
      element("div", { className: "heads" }, ...heads),
      element("ol", { className: "rows pairs" }, ...[...(selection.pair && !isListed ? [selection.pair] : []), ...rows].map((pair) => row(pair, selection))),
      !rows.length && element("p", {}, job.pairs ? "No two inks meet on this page." : "Finding the edges…"),
      job.pairs?.more > 0 && element("p", {}, `And ${job.pairs.more} shorter ones. Click an edge to reach its pair.`),
    );
  }
  job.on("page artwork facts pairs unit", draw);
  selection.addEventListener("change", () => {
    draw();
    byId("pair-list").querySelector('[aria-pressed="true"]')?.scrollIntoView({ block: "nearest" });
  });
}
