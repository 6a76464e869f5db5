// The proof: plates that are packed into the page itself, with its figures and lists.
import { byId, element, figure, pressOnly } from "../viewer/dom.js";
import { PlatesPanel } from "../viewer/plates_panel.js";
import { Stage } from "../viewer/stage.js";
import { plateName } from "../viewer/panes.js";

const data = JSON.parse(byId("data").textContent), figures = data.figures;
const sides = figures.after ? ["before", "after"] : ["before"];
document.body.classList.toggle("preflight", !figures.after);
document.body.classList.toggle("damaged", figures.damaged);
const stage = new Stage((fault) => (byId("note").textContent = `The plates cannot be shown: ${fault.message}`));
const panel = new PlatesPanel(stage, { gaps: true, ...(figures.after && { traps: false }), ...(figures.damaged && { damage: true }) });

async function unpacked(code) {
  if (code >= 0) return code;
  const bytes = Uint8Array.from(atob(data.packed[-1 - code]), (letter) => letter.charCodeAt(0));
  return new Uint8Array(await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer());
}

function sourceOf(sheet) {
  async function paneAt(side, level, x, y) {
    const { plates, ...marks } = sheet[side];
    const pyramids = [...plates.map((each, at) => [plateName(sheet.inks[at].name), each]), ...Object.entries(marks)];
    const planes = await Promise.all(pyramids.map(async ([name, pyramid]) => [name, await unpacked(pyramid[level][y]?.[x] ?? 0)]));
    return { x, y, planes: new Map(planes) };
  }
  const load = async (side, level, range) =>
    ({ inks: [], panes: await Promise.all([...stage.panes.places(range)].map(([x, y]) => paneAt(side, level, x, y))) });
  return { ...sheet, levels: sheet.before.gaps.length, processColours: data.presses[sheet.press], load };
}

function listed(place, words) {
  const where = `${words} · ${Math.round(place.x)}, ${Math.round(place.y)}`;
  const button = element("button", { title: where }, element("span", {}, `${figure(place.area_pt2)} pt²`), element("small", {}, where));
  button.onclick = () => {
    pressOnly(button, document.querySelectorAll(".places button"));
    stage.goTo(place.x, stage.panes.source.height - place.y);
    panel.slipTo(place.slip_pt ?? {});
  };
  return element("li", {}, button);
}

const page = () => figures.pages[byId("page").selectedIndex];

function listGaps(side) {
  pressOnly(byId(`list-${side}`), ["list-before", "list-after"].map(byId));
  const { gaps, gap_count: count, gap_area_pt2: area, gap_area_inside_images_pt2: inImages } = page()[side];
  byId("gaps").replaceChildren(...gaps.map((gap) => listed(gap, Object.keys(gap.slip_pt).join(", "))));
  const { dpi } = stage.panes.source;
  byId("note").textContent = [
    count ? "" : area ? "None, but for specks under 0.5 pt² each." : "None.",
    count > gaps.length ? `And ${count - gaps.length} smaller ones.` : "",
    inImages ? `Inside images another ${figure(inImages)} pt² can open.` : "",
    dpi < page().dpi ? `To keep this file small, the page is shown at ${Math.round(dpi)} dpi. Proof it alone with --pages.` : "",
  ].join(" ").trim();
}

function showPage() {
  const { slip_pt: slip, dpi, damage } = page();
  stage.show(sourceOf(data.sheets[byId("page").selectedIndex]));
  const totals = figures.pages.length > 1 ? `Totals are for ${figures.pages.length} pages · ` : "";
  byId("conditions").textContent = `${totals}slip ${slip} pt · plates by Ghostscript at ${dpi} dpi`;
  byId("damage").replaceChildren(...(damage?.places ?? []).map((place) => listed(place, place.description)));
  listGaps(sides.at(-1));
}

function pageOption(each) {
  const count = (each.after ?? each.before).gap_count, harm = each.damage?.count ? ", damage" : "";
  return element("option", { selected: each.page === data.page }, `Page ${each.page}: ${count} gap${count === 1 ? "" : "s"}${harm}`);
}

function verdict() {
  if (figures.damaged) return "The traps do damage";
  if (figures.after) return figures.gaps_remain ? "Gaps remain" : "No gaps remain";
  return figures.gaps_remain ? "Needs trapping" : "Needs no trapping";
}

const change = (key, unit) => sides.map((side) => figure(figures[side][key])).join(" → ") + unit;
byId("name").textContent = figures.original;
byId("area").textContent = change("gap_area_pt2", " pt²");
byId("count").textContent = change("gap_count", "");
byId("coverage").textContent = change("max_ink_coverage", "%");
byId("harm").textContent = figures.damaged ? `${figure(figures.damage.area_pt2)} pt²` : figures.damage?.unjudged_count ? "None, where checked" : "None";
byId("verdict").textContent = verdict();
byId("verdict").classList.toggle("bad", figures.gaps_remain || figures.damaged);
byId("page").replaceChildren(...figures.pages.map(pageOption));
byId("page").hidden = figures.pages.length === 1;
byId("to-record").onclick = () => byId("record").scrollIntoView();
byId("print").onclick = () => print();
byId("page").onchange = showPage;
for (const side of ["before", "after"]) byId(`list-${side}`).onclick = () => listGaps(side);
showPage();
