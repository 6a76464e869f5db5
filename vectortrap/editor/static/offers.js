// The questions at the top right: between the command line and earlier work, and about the artwork.
import { byId, element } from "../viewer/dom.js";
import { cureButtons, onceButton, withPlaces } from "./controls.js";
import { redrawn } from "./redrawing.js";

function disagreement(job) {
  const { differences } = job.state;
  return differences.length > 0 && element("div", { id: "disagreement", key: "disagreement" },
    element("strong", {}, "The command line disagrees with your earlier work, which is open."),
    element("div", { className: "cures" },
      onceButton("Keep my work", () => job.send("keep")),
      onceButton("Use the command line", () => job.send("command-line"))),
    element("ul", {}, ...differences.map((text) => element("li", {}, job.worded(text)))));
}

function offer(job, { text, cures }) {
  const buttons = cureButtons(job, cures);
  buttons.append(onceButton("Leave it", () => job.send("leave", () => ({ offer: text })), { className: "plain" }));
  return element("div", { key: text }, element("span", {}, ...withPlaces(job, text)), buttons);
}

export function showOffers(job) {
  job.on("state page artwork facts unit", () => {
    const open = (job.facts?.offers ?? []).filter(({ text }) => !job.state.left.includes(text));
    redrawn(byId("offers"), disagreement(job), ...open.map((each) => offer(job, each)));
  });
}
