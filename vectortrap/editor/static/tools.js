// What a click or a drag on the page does: pick an edge, pick objects, or draw a trap along an edge.
import { notify } from "./notices.js";

export class Tools {
  #name = "edges";
  // The drag that is going on, as its two ends.
  #dragged = null;

  constructor(stage, selection, onPick) {
    Object.assign(this, { stage, selection, onPick });
  }

  use(name = this.#name) {
    this.#name = name;
    this.lend(name === "edges" ? null : { drag: (...drag) => this.#drag(...drag) });
  }

  // Gives dragging to a tool. With none, it pans.
  lend(tool) {
    this.stage.tool = tool;
    document.body.classList.toggle("drawing", !!tool);
  }

  click(place) {
    if (this.#name === "trap") return notify("Press on an edge, and drag along it as far as the trap is to go.");
    this.onPick();
    if (this.#name === "objects" || place.isAdded) this.selection.pickObjects(place, place, place.isAdded);
    else this.selection.pick(place);
  }

  #drag(from, to, isDone, isAdded) {
    this.#dragged = isDone ? null : [from, to];
    if (!isDone) return;
    this.onPick();
    this.stage.redraw();
    if (this.#name === "trap") this.selection.drawTrap(from, to);
    else this.selection.pickObjects(from, to, isAdded);
  }

  draw(context, pixel) {
    if (!this.#dragged) return;
    const [from, to] = this.#dragged, path = new Path2D(this.#name === "trap" ? `M${from.x} ${from.y}L${to.x} ${to.y}` : "");
    if (this.#name !== "trap") path.rect(from.x, from.y, to.x - from.x, to.y - from.y);
    context.setLineDash([]);
    Object.assign(context, { strokeStyle: "#5eb1ff", lineWidth: 2 * pixel });
    context.stroke(path);
  }
}
