// The page on view, before and after: panning, zooming and reading the inks.
// Places are in points from the top left corner of the page as it is shown.
import { byId, element, swatch } from "./dom.js";
import { paintPlates, wantPlates } from "./painter.js";
import { inUnit, length } from "./units.js";
import { Panes, plateName } from "./panes.js";

// The closest view shows a pixel of a 4800 dpi plate as two of the screen's.
const CLOSEST = (2 * 4800) / 72, CLOSE_UP = 40, A_CLICK = 4;

export class Stage extends EventTarget {
  // `zoom` is CSS pixels to a point. An ink's `dx` and `dy` are its slip, to the right and up.
  view = { x: 0, y: 0, zoom: 1 };
  inks = [];
  highlights = new Set();
  // Draws over the plates, in points. It is also told how many of those make a pixel.
  overlay = () => {};
  // While there is a tool, dragging goes to its `drag(from, to, isDone, isAdded)`, and only the other buttons pan.
  tool = null;
  #frame = 0;
  // For each canvas, its plates without the overlay, and what they were painted from.
  #painted = new Map();

  constructor(onError) {
    super();
    this.onError = onError;
    this.canvases = ["before", "after"].map(byId);
    for (const canvas of this.canvases) this.#listenTo(canvas);
    byId("zoom-in").onclick = () => this.zoomBy(2);
    byId("zoom-out").onclick = () => this.zoomBy(0.5);
    byId("fit").onclick = () => this.fit();
    const resizing = new ResizeObserver(() => this.redraw());
    for (const canvas of this.canvases) resizing.observe(canvas);
  }

  // Another source of the same page `keepsView`.
  show(source, keepsView = false) {
    const onLoad = (inks, side) => (panes === this.panes && this.#takeInks(inks, side === "after"), this.redraw());
    const panes = (this.panes = new Panes(source, { onLoad, onError: this.onError }));
    this.known = new Map([...(this.known ?? []), ...this.inks.map((ink) => [ink.name, ink])]);
    this.inks = [];
    this.#painted.clear();
    this.#takeInks(source.inks ?? []);
    if (keepsView) this.redraw();
    else this.fit();
  }

  // Gives inks the colours and the printing order that they have elsewhere on the page, now and whenever they turn up.
  recolour(inks) {
    for (const { name, colour, ramp, on, order } of inks) {
      const own = this.inks.find((ink) => ink.name === name) ?? this.known.get(name) ?? { name, on, dx: 0, dy: 0 };
      this.known.set(name, Object.assign(own, { colour, ramp, order }));
    }
    this.#listInks();
  }

  #listInks() {
    this.inks.sort((one, other) => (one.order ?? 0) - (other.order ?? 0));
    this.dispatchEvent(new Event("inks"));
  }

  // The trapped side has every ink, so one that it lacks is an added plate that has been taken off again.
  #takeInks(inks, areAll = false) {
    const has = (list, { name }) => list.some((ink) => ink.name === name), count = this.inks.length;
    const added = inks.filter((ink) => !has(this.inks, ink)).map((ink) => this.known.get(ink.name) ?? { ...ink, dx: 0, dy: 0 });
    this.inks = [...this.inks.filter((ink) => !areAll || !inks.length || has(inks, ink)), ...added];
    if (added.length || this.inks.length !== count) this.#listInks();
  }

  get #shown() {
    return this.canvases.filter((canvas) => canvas.clientWidth && canvas.clientHeight);
  }

  #zoomToFit(width, height) {
    const [canvas] = this.#shown;
    return canvas ? 0.92 * Math.min(canvas.clientWidth / width, canvas.clientHeight / height) : 1;
  }

  fit() {
    const { width, height } = this.panes.source;
    this.goTo(width / 2, height / 2, width, height);
  }

  // With no size, to a close-up.
  goTo(x, y, width = 0, height = 0) {
    this.view = { x, y, zoom: Math.min(CLOSE_UP, this.#zoomToFit(width, height)) };
    this.redraw();
  }

  zoomBy(factor, about = this.view) {
    const { x, y, zoom } = this.view, { width, height } = this.panes.source;
    const next = Math.min(CLOSEST, Math.max(this.#zoomToFit(width, height) / 4, zoom * factor)), kept = zoom / next;
    this.view = { x: about.x + (x - about.x) * kept, y: about.y + (y - about.y) * kept, zoom: next };
    this.redraw();
  }

  redraw() {
    document.body.dataset.ready = "false";
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (!this.panes) return;
      for (const canvas of this.#shown) this.#paint(canvas);
      const dpi = this.panes.source.dpi / 2 ** this.#level;
      byId("zoom").textContent = `${Math.round((this.view.zoom * 7200) / 96)}% · ${Math.round(dpi)} dpi`;
      document.body.dataset.seen = this.panes.hasTraps ? "traps" : this.panes.loads ? "original" : "nothing";
      document.body.dataset.upToDate = String(this.panes.isUpToDate);
      document.body.dataset.ready = String(!this.panes.isLoading);
    });
  }

  get #level() {
    return this.panes.levelFor(this.view.zoom * devicePixelRatio);
  }

  #paint(canvas) {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const scale = this.view.zoom * devicePixelRatio, context = canvas.getContext("2d");
    const x = width / 2 - this.view.x * scale, y = height / 2 - this.view.y * scale;
    const visible = { left: -x / scale, top: -y / scale, right: (width - x) / scale, bottom: (height - y) / scale };
    context.drawImage(this.#plates(canvas, { scale, x, y, visible }), 0, 0);
    context.save();
    context.setTransform(scale, 0, 0, scale, x, y);
    this.overlay(context, 1 / this.view.zoom);
    context.restore();
  }

  #plates({ id: side, width, height }, frame) {
    const highlights = [...this.highlights], from = JSON.stringify([width, height, frame, this.inks, highlights, this.panes.loads]);
    wantPlates(frame, side, this.panes, this.inks, highlights);
    let { image, from: earlier } = this.#painted.get(side) ?? {};
    if (from === earlier) return image;
    if (image?.width !== width || image?.height !== height) image = new OffscreenCanvas(width, height);
    paintPlates(image.getContext("2d", { willReadFrequently: true }), frame, side, this.panes, this.inks, highlights);
    this.#painted.set(side, { image, from });
    return image;
  }

  #pointed(event) {
    const box = event.currentTarget.getBoundingClientRect(), { x, y, zoom } = this.view;
    return { x: x + (event.clientX - box.x - box.width / 2) / zoom, y: y + (event.clientY - box.y - box.height / 2) / zoom };
  }

  #listenTo(canvas) {
    let press = null;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      const tool = event.button === 0 && this.tool;
      press = { place: this.#pointed(event), x: event.clientX, y: event.clientY, moved: false, tool };
    };
    canvas.onpointermove = (event) => {
      const place = this.#pointed(event);
      if (!press) return this.#readInks(canvas.id, place);
      press.moved ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) > A_CLICK;
      if (!press.moved) return;
      if (press.tool) press.tool.drag(press.place, place, false);
      else Object.assign(this.view, { x: this.view.x + press.place.x - place.x, y: this.view.y + press.place.y - place.y });
      this.redraw();
    };
    canvas.onpointerup = (event) => {
      const ended = press, place = this.#pointed(event);
      press = null;
      if (ended?.moved && ended.tool) ended.tool.drag(ended.place, place, true, event.shiftKey);
      else if (ended && !ended.moved && event.button === 0) this.dispatchEvent(new CustomEvent("pick", { detail: { ...place, isAdded: event.shiftKey } }));
    };
    canvas.oncontextmenu = (event) => this.tool && event.preventDefault();
    canvas.onpointercancel = () => (press = null);
    const turnWheel = (event) => {
      event.preventDefault();
      this.zoomBy(1.25 ** -Math.max(-1, Math.min(1, event.deltaY / (event.deltaMode ? 3 : 60))), this.#pointed(event));
    };
    canvas.addEventListener("wheel", turnWheel, { passive: false });
  }

  #readInks(side, { x, y }) {
    const { width, height } = this.panes?.source ?? {};
    if (!(x >= 0 && y >= 0 && x < width && y < height)) return;
    const tints = this.inks.map((ink) => this.panes.tint(side, this.#level, plateName(ink.name), x - ink.dx, y + ink.dy));
    if (tints.includes(undefined)) return;
    const printed = this.inks.flatMap((ink, at) =>
      tints[at] > 1 ? [element("span", {}, swatch(ink.colour), `${ink.name} ${Math.round(tints[at] / 2.55)}%`)] : []);
    const place = element("small", {}, `${inUnit(x)}, ${length(height - y)}`);
    byId("readout").replaceChildren(...(printed.length ? printed : [element("span", {}, "paper")]), place);
  }
}
