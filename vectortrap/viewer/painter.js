// Prints panes onto a canvas: the process inks together, each spot as a filter over them, and then the highlights.
import { PROCESS, printProcess, tintColour } from "./colours.js";
import { PANE, plateName } from "./panes.js";

const TABLE = "#3a404a", VEIL = "rgb(255 255 255 / 35%)";
export const HIGHLIGHTS = { traps: [0, 255, 200], gaps: [255, 40, 40], damage: [40, 90, 255] };
// Plates that differ by no more than this, of 255, do so by rounding.
const NOISE = 8;

function imageOf(plane, pixelFor) {
  if (plane === 0) return null;
  const table = new Uint32Array(Uint8Array.from({ length: 1024 }, (_, at) => pixelFor(at >> 2)[at & 3]).buffer);
  const data = new ImageData(PANE, PANE), pixels = new Uint32Array(data.data.buffer);
  if (typeof plane === "number") pixels.fill(table[plane]);
  else for (let at = 0; at < pixels.length; at++) pixels[at] = table[plane[at]];
  const image = new OffscreenCanvas(PANE, PANE);
  image.getContext("2d").putImageData(data, 0, 0);
  return image;
}

function remembered(pane, name, make) {
  if (!pane.images.has(name)) pane.images.set(name, make());
  return pane.images.get(name);
}

// A spot is in its own colour. A process ink has its bare tints in one channel, to be mixed with the others.
function plateImage(pane, ink) {
  const name = plateName(ink.name), channel = PROCESS.indexOf(ink.name) % 3;
  const pixelFor = (tint) => [...(channel < 0 ? tintColour(ink, tint) : [0, 1, 2].map((each) => tint * (each === channel))), 255];
  return remembered(pane, `${name} ${ink.colour}`, () => imageOf(pane.planes.get(name) ?? 0, pixelFor));
}

// Seen from afar a trap is thinner than a pixel, so a small difference already counts in full.
function trapPlane(before, after, inks) {
  const plane = new Uint8Array(PANE * PANE);
  for (const { name } of inks.filter((ink) => ink.on)) {
    const [first, second] = [before, after].map((pane) => pane.planes.get(plateName(name)) ?? 0);
    if (first === second) continue;
    const [one, other] = [first, second].map((own) => (typeof own === "number" ? new Uint8Array(plane.length).fill(own) : own));
    for (let at = 0; at < plane.length; at++) {
      const difference = Math.abs(one[at] - other[at]);
      if (difference > NOISE) plane[at] = Math.max(plane[at], Math.min(255, 6 * difference));
    }
  }
  return plane;
}

function highlightImage(pane, kind, panes, inks) {
  const pixelFor = (strength) => [...HIGHLIGHTS[kind], strength];
  if (kind !== "traps") return remembered(pane, kind, () => imageOf(pane.planes.get(kind) ?? 0, pixelFor));
  const before = panes.at("before", pane.level, pane.x, pane.y);
  const name = `traps ${inks.map((ink) => +ink.on).join("")}`;
  return before && remembered(pane, name, () => imageOf(trapPlane(before, pane, inks), pixelFor));
}

// `frame` has the device pixels to a point, the place of the page's top left corner, and the part that is on view.
function panesOnView({ scale, visible }, panes, inks) {
  const level = panes.levelFor(scale), slip = Math.max(0, ...inks.flatMap((ink) => [Math.abs(ink.dx), Math.abs(ink.dy)]));
  const area = { left: visible.left - slip, top: visible.top - slip, right: visible.right + slip, bottom: visible.bottom + slip };
  return { level, range: panes.rangeOver(level, area) };
}

// Traps are where the two sides differ, so highlighting them needs both. A source that is slow to trap
// has a `firstPicture`: a coarse block of the original, which is asked for before all else.
export function wantPlates(frame, side, panes, inks, highlights) {
  const { level, range } = panesOnView(frame, panes, inks);
  const { firstPicture } = panes.source;
  if (firstPicture && !panes.hasAnswered) return panes.want("first", firstPicture.level, firstPicture);
  for (const needed of highlights.includes("traps") ? [side, "before"] : [side]) panes.want(needed, level, range);
}

export function paintPlates(context, frame, side, panes, inks, highlights) {
  const { scale, x: pageX, y: pageY } = frame, { firstPicture } = panes.source;
  // While there is only the first picture, it is shown even if it is finer than the window needs.
  const { level, range } = firstPicture && panes.loads < 2 ? { level: firstPicture.level, range: firstPicture } : panesOnView(frame, panes, inks);
  const span = panes.span(level);
  const shown = highlights.filter((kind) => side === "after" || kind === "gaps");

  // Panes meet on whole pixels, or their seams would show. A slip is rounded down, so that it opens no false gap.
  function layer(imageFor, dx = 0, dy = 0) {
    const across = (x) => Math.round(pageX + x * span * scale) + Math.trunc(dx * scale);
    const down = (y) => Math.round(pageY + y * span * scale) - Math.trunc(dy * scale);
    for (const [x, y] of panes.places(range)) {
      const found = panes.best(side, level, x, y) ?? panes.best("first", level, x, y), image = found && imageFor(found.pane);
      if (image) context.drawImage(image, ...found.part, across(x), down(y), across(x + 1) - across(x), down(y + 1) - down(y));
    }
  }

  // Its last pixel is left off, where artwork that lies beyond the page would mix in.
  const page = [pageX, pageY, panes.source.width * scale - 1, panes.source.height * scale - 1].map(Math.round);
  const whole = [0, 0, context.canvas.width, context.canvas.height];

  function layPlates(isWanted, operation) {
    context.globalCompositeOperation = operation;
    for (const ink of inks.filter((each) => each.on && isWanted(each.name))) layer((pane) => plateImage(pane, ink), ink.dx, ink.dy);
    context.globalCompositeOperation = "source-over";
  }

  function fill(colour, area) {
    context.fillStyle = colour;
    context.fillRect(...area);
  }

  function tintsOf(names) {
    fill("black", whole);
    layPlates((name) => names.includes(name), "lighter");
    return context.getImageData(...whole);
  }

  context.save();
  // Close up, the plate's own pixels are shown as they are.
  context.imageSmoothingEnabled = level > 0 || span * scale < 1.5 * PANE;
  const { processColours } = panes.source;
  if (processColours) context.putImageData(printProcess(tintsOf(PROCESS.slice(0, 3)), tintsOf(["Black"]), processColours), 0, 0);
  else fill("white", whole);
  layPlates((name) => !PROCESS.includes(name), "multiply");
  if (shown.length) fill(VEIL, page);
  for (const kind of shown) layer((pane) => highlightImage(pane, kind, panes, inks));
  context.beginPath();
  for (const area of [whole, page]) context.rect(...area);
  context.fillStyle = TABLE;
  context.fill("evenodd");
  context.restore();
}
