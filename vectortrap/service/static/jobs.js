// The server's page: sending jobs, and the list of them.
import { onceButton } from "../editor/controls.js";
import { clearFaults, complain } from "../editor/notices.js";
import { redrawn } from "../editor/redrawing.js";
import { byId, element } from "../viewer/dom.js";

const BUSY_MS = 500, IDLE_MS = 3000;
const STATES = { sending: "Sending", queued: "Waiting", trapping: "Trapping", done: "Done", failed: "Failed" };
const TICKET = /\.(x?jdf|idml|json|toml)$/i;
let jobs = [];
// Those that are on their way to the server.
const sending = new Set();
let timer = 0;

async function asked(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("The server does not answer. The jobs that it has taken are kept.");
  });
  if (response.status === 401) location.reload();
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

function results({ id, state }) {
  const link = (label, path, more) => element("a", { href: `jobs/${id}/${path}`, target: "_blank", ...more }, label);
  const remove = () => asked(`jobs/${id}`, { method: "DELETE" }).then(refresh, complain);
  const isDone = state === "done";
  const isFinished = isDone || state === "failed";
  return element("div", { className: "line" },
    isDone && link("Download", "output", { className: "primary", target: "" }),
    isFinished && link("Open in the editor", "editor/"),
    isDone && link("Proof", "proof"),
    isFinished && link("Preflight", "preflight"),
    isDone && link("Report", "report"),
    onceButton("Remove", remove, { className: "remove" }));
}

// Its first two lines say how the job went.
function summaryOf(text) {
  const [first, second] = text.split("\n");
  return element("details", {}, element("summary", {}, `${first.slice(first.lastIndexOf(".pdf: ") + 6)}. ${second}`), element("pre", {}, text));
}

function card(job) {
  const when = job.submitted && new Date(job.submitted).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return element("li", { className: job.state, key: job.id ?? job.name },
    element("div", { className: "line" },
      element("strong", { className: "name" }, job.name),
      element("small", {}, [job.preset, when].filter(Boolean).join(" · ")),
      element("strong", { className: "state" }, STATES[job.state])),
    ["sending", "trapping"].includes(job.state) && element("progress", job.progress ? { value: job.progress } : {}),
    job.summary && summaryOf(job.summary),
    job.error && element("pre", {}, job.error),
    job.id && results(job));
}

const inHand = () => jobs.filter(({ state }) => state === "queued" || state === "trapping").length + sending.size;

function draw() {
  const cards = [...sending, ...jobs].map(card);
  redrawn(byId("jobs"), ...cards, !cards.length && element("li", { className: "dim" }, "None yet."));
  byId("status").textContent = inHand() ? `${inHand()} in the queue` : "The queue is empty";
}

async function refresh() {
  try {
    ({ jobs } = await (await asked("jobs")).json());
    draw();
  } catch (fault) {
    complain(fault);
  }
  clearTimeout(timer);
  timer = setTimeout(refresh, inHand() ? BUSY_MS : IDLE_MS);
}

async function send(file, ticket) {
  const body = new FormData();
  body.set("job", file);
  body.set("preset", byId("preset").value);
  if (ticket) body.set("ticket", ticket);
  const entry = { name: file.name, state: "sending" };
  sending.add(entry);
  draw();
  await asked("jobs", { method: "POST", body }).catch(({ message }) => complain({ message: `${file.name} was not taken: ${message}` }));
  sending.delete(entry);
  await refresh();
}

async function take(files) {
  clearFaults();
  const stem = (name) => name.replace(/\.[^.]*$/, "").toLowerCase();
  const tickets = files.filter(({ name }) => TICKET.test(name));
  const pairs = files.filter((file) => !tickets.includes(file)).map((file) =>
    [file, tickets.find(({ name }) => [stem(file.name), file.name.toLowerCase()].includes(stem(name)))]);
  for (const { name } of tickets.filter((ticket) => !pairs.flat().includes(ticket))) {
    complain({ message: `${name} was not taken: drop a ticket together with the job of its name.` });
  }
  for (const [file, ticket] of pairs) await send(file, ticket);
}

byId("choose").onclick = () => byId("files").click();
byId("files").onchange = ({ target }) => {
  take([...target.files]);
  target.value = "";
};
document.ondragover = (event) => (event.preventDefault(), document.body.classList.add("dragging"));
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  take([...event.dataTransfer.files]);
};

const { presets } = await (await asked("presets")).json();
byId("preset").append(element("option", { value: "" }, "the server's own"), ...presets.map((name) => element("option", {}, name)));
refresh();
