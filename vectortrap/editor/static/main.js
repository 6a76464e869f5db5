// Puts the editor together: the stage, the panels, the header and the keys.
import { byId, element, pressOnly } from "../viewer/dom.js";
import { PlatesPanel } from "../viewer/plates_panel.js";
import { Stage } from "../viewer/stage.js";
import { UNIT_NAMES } from "../viewer/units.js";
import { showArtwork } from "./artwork.js";
import { sendWhatIsTyped } from "./fields.js";
import { showInks } from "./inks.js";
import { Inspector } from "./inspector.js";
import { Job } from "./job.js";
import { complain } from "./notices.js";
import { showOffers } from "./offers.js";
import { showPairs } from "./pair_list.js";
import { showProgress } from "./progress.js";
import { redrawn } from "./redrawing.js";
import { showRules } from "./rules.js";
import { Selection } from "./selection.js";
import { platesOf } from "./server.js";
import { Tools } from "./tools.js";
import { WorkList } from "./work_list.js";
import { Zones } from "./zones.js";

// In points: how much is shown of a place that a sentence names.
const ROUND_A_PLACE = 72;

const job = await Job.opened(), stage = new Stage(complain), panel = new PlatesPanel(stage, { traps: false });
const showPlates = (keepsView) => stage.show(platesOf(job.page, job.version, job.about.pages[job.page - 1]), keepsView);
job.on("page", () => showPlates(false));
job.on("artwork", () => showPlates(true));
job.on("changed", () => (stage.panes.outdate("after"), stage.redraw()));
job.on("facts", () => stage.recolour(job.facts.inks));
job.on("unit", () => stage.recolour([]));
job.whenSeen = async () => {
  const isAwaited = () => !stage.panes.hasAnswered || !(stage.panes.isUpToDate || document.body.dataset.ready === "true");
  while (isAwaited() && !document.hidden) await new Promise((resume) => setTimeout(resume, 30));
};
job.goTo = (place) => {
  const { x, y } = job.matrix.transformPoint(place);
  stage.goTo(x, y, ROUND_A_PLACE, ROUND_A_PLACE);
};
const selection = new Selection(job, stage), inspector = new Inspector(job, selection);
const tools = new Tools(stage, selection, () => showTab("pairs"));
const zones = new Zones(job, stage, (tool) => (tool ? tools.lend(tool) : tools.use())), workList = new WorkList(job, stage, panel);
showPairs(job, selection);
showInks(job);
showArtwork(job);
showOffers(job);
showRules(job);
showProgress();

// A row of buttons of which one is pressed. Returns the way to press one by its value.
function switchOf(id, onChoice) {
  const buttons = [...byId(id).children];
  const choose = (value) => (pressOnly(buttons.find((each) => each.value === value), buttons), onChoice(value));
  for (const each of buttons) each.onclick = () => choose(each.value);
  return choose;
}

const showTab = switchOf("tabs", (name) => {
  for (const section of document.querySelectorAll("section")) section.hidden = section.id !== `${name}-panel`;
});
const showSide = switchOf("views", (view) => {
  for (const side of ["before", "after"]) byId(side).parentNode.hidden = view !== side && view !== "both";
  stage.redraw();
});

const useTool = switchOf("tools", (name) => (zones.setDrawing(false), tools.use(name)));

stage.overlay = (context, pixel) => [zones, selection, workList, tools].forEach((each) => each.draw(context, pixel));
stage.addEventListener("pick", ({ detail: place }) => (zones.isDrawing ? zones.addCorner(place) : tools.click(place)));

for (const action of ["undo", "redo", "save", "export"]) byId(action).onclick = () => job.send(action);
job.on("state facts page artwork", () => {
  const { state, facts } = job, traps = facts ? `${facts.traps.toLocaleString("en")} traps · ` : "Trapping the page… · ";
  const protection = job.protectedShare && `${job.protectedShare} protected · `;
  byId("status").textContent = traps + protection + (state.isSaved ? "no unsaved changes" : "unsaved changes");
  for (const [id, word] of [["undo", "Undo"], ["redo", "Redo"]]) Object.assign(byId(id), { disabled: state[id] === null, title: `${word} ${state[id] ?? ""}` });
});

const turnBy = (pages) => job.about.pages[job.page - 1 + pages] && job.turnTo(job.page + pages);
const stepBy = (steps) => (showTab("check"), workList.step(steps));
const KEYS = {
  n: () => stepBy(1),
  p: () => stepBy(-1),
  e: () => useTool("edges"),
  o: () => useTool("objects"),
  d: () => useTool("trap"),
  f: () => inspector.flip(),
  b: () => showSide(byId("after").parentNode.hidden ? "after" : "before"),
  t: () => byId("show-traps").click(),
  z: () => (showTab("zones"), zones.setDrawing(!zones.isDrawing)),
  0: () => stage.fit(),
  "+": () => stage.zoomBy(2),
  "-": () => stage.zoomBy(0.5),
  pagedown: () => turnBy(1),
  pageup: () => turnBy(-1),
  escape: () => (zones.isDrawing ? zones.setDrawing(false) : selection.clear()),
};
// In a field, undo and redo are the browser's, and act on what is typed.
const IN_A_FIELD = { s: () => (sendWhatIsTyped(), job.send("save")) };
const WITH_CONTROL = { ...IN_A_FIELD, z: (event) => job.send(event.shiftKey ? "redo" : "undo"), y: () => job.send("redo") };
document.onkeydown = (event) => {
  const key = event.key.toLowerCase(), isTyping = event.target.matches("input[type=text], select");
  const withControl = event.target.matches("input[type=text]") ? IN_A_FIELD : WITH_CONTROL;
  const finishZone = key === "enter" && zones.isDrawing && (() => zones.finish());
  const action = event.ctrlKey || event.metaKey ? withControl[key] : !isTyping && !event.altKey && (finishZone || KEYS[key]);
  if (!action) return;
  event.preventDefault();
  action(event);
};

document.title = `${job.about.name} · Trap editor`;
byId("name").textContent = job.about.name;
byId("page").replaceChildren(...job.about.pages.map((_, at) => element("option", {}, `Page ${at + 1} of ${job.about.pages.length}`)));
byId("page").hidden = job.about.pages.length === 1;
byId("page").onchange = () => job.turnTo(byId("page").selectedIndex + 1);
job.on("page", () => (byId("page").selectedIndex = job.page - 1));
job.on("state artwork", () => {
  const { versions } = job.state;
  redrawn(byId("version"), ...versions.map((name) => element("option", {}, name)));
  byId("version").selectedIndex = job.version;
  byId("version").hidden = versions.length === 1;
});
byId("version").onchange = () => job.showVersion(byId("version").selectedIndex);
const chosenUnit = UNIT_NAMES.find((name) => document.cookie.split("; ").includes(`vectortrap-unit=${name}`)) ?? "pt";
byId("unit").replaceChildren(...UNIT_NAMES.map((name) => element("option", { selected: name === chosenUnit }, name)));
byId("unit").onchange = () => job.useUnit(byId("unit").value);
showTab("pairs");
showSide("after");
job.turnTo(1);
useTool("edges");
job.useUnit(chosenUnit);
