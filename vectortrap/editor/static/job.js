// What the server has said of the job, and the ways to change it. The panels draw themselves on its events:
// "state" and "changed" for the ticket, "page" for another page, "artwork" for another version of it or a change to it,
// "facts" and "pairs" for what is known of the page in hand, and "unit" for another unit.
import { unit, withUnit } from "../viewer/units.js";
import { clearFaults, complain, notify } from "./notices.js";
import { get, post } from "./server.js";

export class Job extends EventTarget {
  page = 0;
  version = 0;
  facts = null;
  pairs = null;
  #changes = Promise.resolve();
  #busy = 0;
  // Shows a place that is given in the page's own coordinates.
  goTo = () => {};
  // Waits for the plates on view, so that trapping the rest of the page does not hold them up.
  whenSeen = async () => {};

  static async opened() {
    const [about, state] = await Promise.all([get("about"), get("state")]);
    return Object.assign(new Job(), { about, state });
  }

  on(names, listener) {
    for (const name of names.split(" ")) this.addEventListener(name, listener);
  }

  #tell(name) {
    this.dispatchEvent(new Event(name));
  }

  // From the page's own coordinates, which the ticket uses, to the stage's.
  get matrix() {
    return new DOMMatrix(this.about.pages[this.page - 1].matrix);
  }

  // It is rounded down, so that 100% is said only if it is so. A page on which no edge needs a trap has none.
  get protectedShare() {
    const share = this.facts?.protected ?? null;
    return share === null ? "" : `${Math.floor(1000 * share + 1e-6) / 10}%`;
  }

  async working(work) {
    document.body.dataset.busy = String(++this.#busy > 0);
    try {
      return await work();
    } catch (fault) {
      complain({ message: this.worded(fault.message) });
    } finally {
      document.body.dataset.busy = String(--this.#busy > 0);
    }
  }

  // An answer counts only if the page and the ticket are still those that it was asked for.
  async ask(path, query) {
    const { page, version, state: { revision } } = this, answer = await get(`pages/${page}${path}`, { ...query, version });
    return page === this.page && version === this.version && revision === this.state.revision ? answer : undefined;
  }

  turnTo(page) {
    Object.assign(this, { page, facts: null, pairs: null });
    this.#tell("page");
    this.#take(this.state);
    this.#reread();
  }

  showVersion(version) {
    Object.assign(this, { version, facts: null, pairs: null });
    this.#tell("artwork");
    this.#reread();
  }

  // The choice is kept in a cookie, since that holds for every port that the editor may get.
  useUnit(name) {
    unit.name = name;
    document.cookie = `vectortrap-unit=${name}; path=/; max-age=31536000; samesite=strict`;
    this.#tell("unit");
  }

  // One of the engine's sentences, with its lengths in the chosen unit.
  worded(sentence) {
    return withUnit(sentence, [...(this.facts?.inks ?? []).map(({ name }) => name), ...this.state.layers]);
  }

  #reread() {
    return this.working(async () => {
      await this.whenSeen();
      for (const [name, path] of [["facts", ""], ["pairs", "/pairs"]]) {
        const answer = await this.ask(path);
        if (!answer) return;
        this[name] = answer;
        this.#tell(name);
      }
    });
  }

  #take(state) {
    const isChanged = state.revision !== this.state.revision;
    const isOtherArtwork = state.artwork !== this.state.artwork;
    this.state = state;
    if (isOtherArtwork) Object.assign(this, { version: 0, facts: null, pairs: null });
    for (const text of state.notices.splice(0)) notify(this.worded(text));
    for (const text of state.doubts?.splice(0) ?? []) notify(`That is taken, but ${this.worded(text)}. Undo takes it back.`, true);
    this.#tell("state");
    if (!isChanged) return;
    this.#tell(isOtherArtwork ? "artwork" : "changed");
    this.#reread();
  }

  // One at a time, and each from the ticket as the last one has left it. It gives the fault, if there is one.
  send(path, bodyOf = () => ({})) {
    // A value that was refused on the way to saving must stay in sight.
    if (!["save", "export"].includes(path)) clearFaults();
    let refusal;
    const sent = async () => {
      try {
        this.#take(await post(path, { revision: this.state.revision, ...bodyOf() }));
      } catch (fault) {
        refusal = fault;
        this.#take(await get("state"));
        throw fault;
      }
    };
    const earlier = this.#changes;
    return (this.#changes = this.working(() => earlier.then(sent)).then(() => refusal));
  }

  // `alter` changes a copy of the ticket in place.
  change(label, alter) {
    return this.send("ticket", () => {
      const ticket = structuredClone(this.state.ticket);
      alter(ticket);
      return { label, ticket };
    });
  }

  // `changesOf` gives the values to change. One of undefined goes back to the rules.
  edit(label, which, changesOf) {
    const values = () => Object.fromEntries(Object.entries(changesOf()).map(([key, value]) => [key, value ?? null]));
    return this.send("edit", () => ({ label, which, values: values() }));
  }

  // The `ticket` was tried on that `revision`, and would undo any later change.
  cure(label, ticket, revision) {
    return this.send("ticket", () => {
      if (revision !== this.state.revision) throw new Error("That cure was tried before your last change. Wait for the new list.");
      return { label, ticket };
    });
  }

  patch(label, patch) {
    return this.send("patch", () => ({ label, patch }));
  }
}
