// The routes as they are being edited, with their past for undoing. A state is never changed, only replaced.

/** The server's JSON answer to a GET or, with a body, a POST. Throws an error with a message for the user. */
async function ask(url, body) {
  const sending = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(url, sending).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (response?.ok && answer) return answer;
  const where = ({ file, row }) => (file ? `${file}${row ? `, row ${row}` : ""}: ` : "");
  const problems = answer?.problems?.slice(0, 3).map((problem) => where(problem) + problem.message);
  throw new Error(problems?.join(" ") ?? "The server is not answering. Nothing is lost: try again.");
}

/** The state after a server's answer, which describes only the routes that have changed. */
function merged(before, { ids, routes, unserved, spare, totals }) {
  const known = new Map([...before.routes, ...routes].map((route) => [route.id, route]));
  return { routes: ids.map((id) => known.get(id)), locked: before.locked.filter((id) => ids.includes(id)), unserved, spare, totals };
}

/** The states of the routes: `stored` in the plan, `now`, and the `past` and `future` for undo and redo. */
export class EditHistory {
  /** Opens a plan for editing, with any unsaved edits that this tab has kept. */
  static async open(planId, locked) {
    const url = new URL(`../api/plans/${planId}/editor`, import.meta.url).pathname, opening = await ask(url);
    return new EditHistory(url, opening, merged({ routes: [], locked }, opening));
  }

  constructor(url, day, stored) {
    Object.assign(this, { url, day, stored, now: stored, past: [], future: [], key: `${url} ${day.day}` });
    const kept = JSON.parse(sessionStorage.getItem(this.key));
    if (kept) this.#advance(kept);
  }

  get changed() {
    return this.now !== this.stored;
  }

  /** Has the server apply an edit, and resolves to its answer. `label` is what undoing will call the edit. */
  async edit(edit, label) {
    const answer = await ask(`${this.url}/edits`, { ...this.#arrangement(), ...edit });
    if (answer.routes.length || answer.ids.length !== this.now.routes.length) this.#advance({ ...merged(this.now, answer), label });
    return answer;
  }

  /** Resolves to the way of each of these routes along the roads, packed. They must be in the order of their ids. */
  async lines(routes) {
    return (await ask(`${this.url}/lines`, this.#arrangement(routes))).lines;
  }

  /** Locks or unlocks a route, as a step that can be undone. */
  lock(id, locks) {
    const locked = this.now.locked.filter((other) => other !== id).concat(locks ? [id] : []);
    this.#advance({ ...this.now, locked, label: `${locks ? "locking" : "unlocking"} truck ${id}` });
  }

  /** Goes back one state, and returns the label of the edit undone. */
  undo() {
    this.future.push(this.now);
    this.#become(this.past.pop());
    return this.future.at(-1).label;
  }

  /** Goes forward one state, and returns the label of the edit redone. */
  redo() {
    this.past.push(this.now);
    this.#become(this.future.pop());
    return this.now.label;
  }

  /** Saves the routes as a new version, and resolves to its id. `aim` is "given" or "optimise". */
  async save(aim) {
    const { id } = await ask(`${this.url}/versions`, { ...this.#arrangement(), aim });
    // A search may find no plan, and the dispatcher then comes back to these edits.
    if (aim === "given") sessionStorage.removeItem(this.key);
    return id;
  }

  /** Makes a new state the current one, which ends any redoing. */
  #advance(state) {
    this.past.push(this.now);
    this.future = [];
    this.#become(state);
  }

  /** Makes a state the current one, and keeps it for a reload. */
  #become(state) {
    this.now = state;
    try {
      if (this.changed) sessionStorage.setItem(this.key, JSON.stringify({ ...state, label: "the earlier edits" }));
      else sessionStorage.removeItem(this.key);
    } catch {
      // With no room, the edits only do not outlast a reload.
    }
  }

  /** Routes in the form that the server takes; by default, the current ones. */
  #arrangement(routes = this.now.routes) {
    const { locked } = this.now;
    return { day: this.day.day, routes: routes.map(({ id, truck, stops }) => ({ id, truck, stops, locked: locked.includes(id) })) };
  }
}
