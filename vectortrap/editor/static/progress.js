// Says what the server is doing, once a wait has lasted long enough to be noticed.
import { byId } from "../viewer/dom.js";
import { get } from "./server.js";

const EVERY_MS = 350;

export function showProgress() {
  const box = byId("progress"), [words, bar] = box.children;
  const isWaiting = () => document.body.dataset.busy === "true" || document.body.dataset.ready !== "true";
  async function look(wasWaiting) {
    const task = wasWaiting && isWaiting() && (await get("progress").catch(() => null));
    box.hidden = !task || !isWaiting();
    if (task) words.textContent = `${task.text}…`;
    if (task?.share) bar.value = task.share;
    else bar.removeAttribute("value");
    setTimeout(look, EVERY_MS, isWaiting());
  }
  look(true);
}
