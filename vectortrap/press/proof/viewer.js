"use strict";
// Names from the file reach the page only through textContent.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const figures = data.figures;
const page = figures.pages.find((each) => each.page === data.page);
const [WIDTH, HEIGHT] = data.size;
const TILE = data.tile;
const POINT = page.dpi / 72;
const SIDES = data.after ? ["before", "after"] : ["before"];
const TABLE = [20, 23, 28], GAP = [255, 40, 40], TRAP = [0, 255, 200], DAMAGE = [40, 90, 255];
const MOST_CACHED = 3000, CLOSE_ZOOM = 5;

// The centre is in plate pixels, and zoom is screen pixels to each.
const view = { x: WIDTH / 2, y: HEIGHT / 2, zoom: 1 };
const inks = data.inks.map((ink) => ({ ...ink, on: true, dx: 0, dy: 0 }));

// Tiles, inflated when they first come into view.
const cache = new Map();
let loading = 0;

function tileAt(code) {
  if (!cache.has(code) && code >= 0) cache.set(code, new Uint8Array(TILE * TILE).fill(code));
  if (!cache.has(code)) {
    cache.set(code, null);
    loading += 1;
    const bytes = Uint8Array.from(atob(data.packed[-1 - code]), (letter) => letter.charCodeAt(0));
    new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer().then((buffer) => {
      cache.set(code, new Uint8Array(buffer));
      if (--loading === 0) redraw();
    });
  }
  return cache.get(code);
}

// A plane's value at each of these columns and rows of plate pixels.
function sampled(plane, level, columns, rows) {
  const step = data.factor ** level, across = Math.ceil(Math.ceil(WIDTH / step) / TILE);
  const xs = columns.map((x) => (x >= 0 && x < WIDTH ? Math.floor(x / step) : -1));
  const out = new Uint8Array(columns.length * rows.length);
  rows.forEach((row, line) => {
    if (row < 0 || row >= HEIGHT) return;
    const y = Math.floor(row / step), first = Math.floor(y / TILE) * across, offset = (y % TILE) * TILE;
    for (let i = 0, held = -1, tile = null; i < xs.length; i++) {
      if (xs[i] < 0) continue;
      const column = (xs[i] / TILE) | 0;
      if (column !== held) tile = tileAt(plane[level][first + (held = column)]);
      if (tile) out[line * xs.length + i] = tile[offset + (xs[i] % TILE)];
    }
  });
  return out;
}

function axis(length, centre) {
  return Int32Array.from({ length }, (_, i) => Math.floor(centre + (i + 0.5 - length / 2) / view.zoom));
}

function draw(side) {
  const canvas = byId(side), width = canvas.clientWidth, height = canvas.clientHeight;
  if (!width || !height) return;
  const coarsest = data.traps.length - 1;
  const level = Math.max(0, Math.min(coarsest, Math.ceil(Math.log(0.75 / view.zoom) / Math.log(data.factor))));
  const columns = axis(width, view.x), rows = axis(height, view.y);
  const light = new Float32Array(3 * width * height).fill(255);
  inks.forEach((ink, index) => {
    if (!ink.on) return;
    const tints = sampled(data[side].plates[index], level, columns.map((x) => x - ink.dx), rows.map((y) => y - ink.dy));
    const [r, g, b] = ink.colour.map((passed) => (1 - passed) / 255);
    for (let i = 0; i < tints.length; i++) {
      light[3 * i] *= 1 - tints[i] * r;
      light[3 * i + 1] *= 1 - tints[i] * g;
      light[3 * i + 2] *= 1 - tints[i] * b;
    }
  });
  const marks = [];
  if (side === "after" && byId("show-traps").checked) marks.push([sampled(data.traps, level, columns, rows), TRAP]);
  if (byId("show-gaps").checked) marks.push([sampled(data[side].gaps, level, columns, rows), GAP]);
  if (side === "after" && figures.damaged && byId("show-damage").checked) marks.push([sampled(data.damage, level, columns, rows), DAMAGE]);
  const image = new ImageData(width, height), veil = marks.length ? 0.35 : 0;
  for (let line = 0, i = 0; line < height; line++) {
    for (let column = 0; column < width; column++, i++) {
      let colour = rows[line] < 0 || rows[line] >= HEIGHT || columns[column] < 0 || columns[column] >= WIDTH ? TABLE : null;
      for (let mark = 0; mark < marks.length; mark++) if (marks[mark][0][i]) colour = marks[mark][1];
      for (let c = 0; c < 3; c++) image.data[4 * i + c] = colour ? colour[c] : light[3 * i + c] * (1 - veil) + 255 * veil;
      image.data[4 * i + 3] = 255;
    }
  }
  if (loading) return;
  Object.assign(canvas, { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
}

let frame = 0;
function redraw() {
  document.body.dataset.ready = "false";
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    if (cache.size > MOST_CACHED && !loading) cache.clear();
    SIDES.forEach(draw);
    byId("zoom").textContent = `${Math.round((view.zoom * page.dpi * 100) / 96)}%`;
    document.body.dataset.ready = String(!loading);
  });
}

// Moving about.
function fit() {
  const canvas = byId("before");
  const zoom = 0.92 * Math.min(canvas.clientWidth / WIDTH, canvas.clientHeight / HEIGHT);
  Object.assign(view, { x: WIDTH / 2, y: HEIGHT / 2, zoom });
  redraw();
}

function zoomBy(factor, about = view) {
  const zoom = Math.min(40, Math.max(0.01, view.zoom * factor)), kept = view.zoom / zoom;
  Object.assign(view, { x: about.x + (view.x - about.x) * kept, y: about.y + (view.y - about.y) * kept, zoom });
  redraw();
}

function pointed(event) {
  const canvas = event.currentTarget;
  return {
    x: view.x + (event.offsetX - canvas.clientWidth / 2) / view.zoom,
    y: view.y + (event.offsetY - canvas.clientHeight / 2) / view.zoom,
  };
}

function readInks(side, { x, y }) {
  const tints = inks.map((ink, index) => [ink.name, sampled(data[side].plates[index], 0, [Math.floor(x) - ink.dx], [Math.floor(y) - ink.dy])[0]]);
  const printed = tints.filter(([, tint]) => tint).map(([name, tint]) => `${name} ${Math.round(tint / 2.55)}%`);
  if (!loading) byId("readout").textContent = `${(x / POINT).toFixed(1)}, ${((HEIGHT - y) / POINT).toFixed(1)} pt: ${printed.join(", ") || "paper"}`;
}

for (const side of SIDES) {
  const canvas = byId(side);
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = (event) => {
    if (!event.buttons) return readInks(side, pointed(event));
    view.x -= event.movementX / view.zoom;
    view.y -= event.movementY / view.zoom;
    redraw();
  };
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.25 : 0.8, pointed(event));
  }, { passive: false });
}
byId("zoom-in").onclick = () => zoomBy(2);
byId("zoom-out").onclick = () => zoomBy(0.5);
byId("fit").onclick = fit;
window.onresize = byId("show-gaps").onchange = byId("show-traps").onchange = byId("show-damage").onchange = redraw;

// The side panel.
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const slipped = () => inks[byId("slipped").selectedIndex] || { dx: 0, dy: 0 };

function showSlip() {
  for (const [id, pixels] of [["dx", slipped().dx], ["dy", -slipped().dy]]) {
    const most = Math.ceil(Math.max(2, 2 * page.slip_pt) * POINT);
    Object.assign(byId(id), { min: -most, max: most, value: pixels });
    byId(`${id}-pt`).textContent = `${(pixels / POINT).toFixed(2)} pt`;
  }
  redraw();
}

// The highlight would cover the very gaps that a slip opens.
function slipTo(offsets) {
  for (const ink of inks) [ink.dx, ink.dy] = offsets(ink);
  if (inks.some((ink) => ink.dx || ink.dy)) byId("show-gaps").checked = false;
  showSlip();
}

for (const ink of inks) {
  const box = element("input", { type: "checkbox", checked: true }), swatch = element("i");
  box.onchange = () => ((ink.on = box.checked), redraw());
  swatch.style.background = `rgb(${ink.colour.map((passed) => Math.round(255 * passed)).join(" ")})`;
  byId("plates").append(element("li", {}, element("label", { className: "switch" }, box, swatch, ink.name)));
  byId("slipped").append(element("option", { textContent: ink.name }));
}
byId("slipped").onchange = showSlip;
byId("dx").oninput = byId("dy").oninput = () =>
  slipTo((ink) => (ink === slipped() ? [+byId("dx").value, -byId("dy").value] : [ink.dx, ink.dy]));
byId("register").onclick = () => slipTo(() => [0, 0]);

function goTo(gap, button) {
  for (const other of document.querySelectorAll(".places button")) other.setAttribute("aria-pressed", other === button);
  Object.assign(view, { x: gap.x * POINT, y: HEIGHT - gap.y * POINT, zoom: CLOSE_ZOOM });
  const slips = new Map(Object.entries(gap.slip_pt || {}));
  byId("slipped").selectedIndex = Math.max(0, inks.findIndex((ink) => slips.has(ink.name)));
  slipTo((ink) => (slips.get(ink.name) || [0, 0]).map((points, up) => Math.round((up ? -points : points) * POINT)));
}

const number = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 1 : 0 });

function listed(place, words) {
  const where = `${words} · ${Math.round(place.x)}, ${Math.round(place.y)}`;
  const button = element("button", { title: where }, element("span", {}, `${number(place.area_pt2)} pt²`), element("small", {}, where));
  button.onclick = () => goTo(place, button);
  return element("li", {}, button);
}

function listGaps(side) {
  for (const each of ["before", "after"]) byId(`list-${each}`).setAttribute("aria-pressed", each === side);
  const { gaps, gap_count: count, gap_area_pt2: area, gap_area_inside_images_pt2: inImages } = page[side];
  byId("gaps").replaceChildren(...gaps.map((gap) => listed(gap, Object.keys(gap.slip_pt).join(", "))));
  const others = figures.pages.filter((each) => each !== page && (each.after || each.before).gap_count).map((each) => each.page);
  byId("note").textContent = [
    count ? "" : area ? "None, but for specks under 0.5 pt² each." : "None.",
    count > gaps.length ? `And ${count - gaps.length} smaller ones.` : "",
    inImages ? `Inside images another ${number(inImages)} pt² can open.` : "",
    others.length ? `Other pages with gaps: ${others.join(", ")}. Proof one with --pages.` : "",
  ].join(" ").trim();
}
byId("list-before").onclick = () => listGaps("before");
byId("list-after").onclick = () => listGaps("after");

const change = (key, unit) => SIDES.map((side) => number(figures[side][key])).join(" → ") + unit;
document.body.classList.toggle("preflight", !data.after);
byId("name").textContent = figures.original;
byId("conditions").textContent =
  `Page ${page.page}${figures.pages.length > 1 ? `, the worst of ${figures.pages.length}; totals are for all` : ""}` +
  ` · slip ${page.slip_pt} pt · plates by Ghostscript at ${page.dpi} dpi`;
byId("area").textContent = change("gap_area_pt2", " pt²");
byId("count").textContent = change("gap_count", "");
byId("coverage").textContent = change("max_ink_coverage", "%");
byId("verdict").textContent = data.after ? (figures.gaps_remain ? "Gaps remain" : "No gaps remain") : figures.gaps_remain ? "Needs trapping" : "Needs no trapping";
if (figures.damaged) byId("verdict").textContent = "The traps do damage";
byId("verdict").classList.toggle("bad", figures.gaps_remain || figures.damaged);
document.body.classList.toggle("damaged", figures.damaged);
byId("harm").textContent = figures.damaged ? `${number(figures.damage.area_pt2)} pt²` : "None";
byId("damage").replaceChildren(...(page.damage ? page.damage.places : []).map((place) => listed(place, place.description)));
listGaps(SIDES.at(-1));
showSlip();
fit();
