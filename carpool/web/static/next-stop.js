// The panel above a driver's sheet: the next stop, and buttons within a thumb's reach.

const REASONS = ["Closed, or nobody there", "Refused", "Could not reach it", "Goods damaged or missing"];
// The next stop's button comes up under the thumb, and a double tap must not report that too.
const DOUBLE_TAP_MS = 800;

/** An element with these properties and children. Texts stay text. */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

const button = (text, onclick, className = "") => make("button", { type: "button", onclick, className }, text);
const note = (text) => text && make("p", { className: "note" }, text);
const links = (entry) => make("p", { className: "navigate" }, ...Object.entries(entry.links).map(
  ([app, href]) => make("a", { href, target: "_blank", rel: "noreferrer" }, app),
));

export class NextStop {
  element = make("section", { id: "next-stop", ariaLabel: "Next stop" });
  // The stop that the driver has picked in place of the next, and whether a reason is being asked for.
  #picked = null;
  #asksWhy = false;
  #reportedAt = 0;
  #known;
  #tell;

  /** `tell` is given each message for the server. */
  constructor(tell) {
    this.#tell = tell;
  }

  /** Shows the day as the server last told it, with the messages that it has not had yet. */
  show(known) {
    const isSame = JSON.stringify(known) === JSON.stringify(this.#known);
    if (known.day.version !== this.#known?.day.version) [this.#picked, this.#asksWhy] = [null, false];
    this.#known = structuredClone(known);
    // Drawing anew would wipe a reason that is being typed.
    if (!isSame && !this.#asksWhy) this.#draw();
  }

  /** The day's entries with the reports that wait. */
  #entries() {
    const { day, unsent } = this.#known;
    return day.entries.map((entry) => {
      const last = unsent.findLast(({ stop, body }) => entry.kind === "site" && stop === entry.number && body.version === day.version);
      return last ? { ...entry, status: last.body.status, is_reported: last.body.status !== "planned" } : entry;
    });
  }

  #draw() {
    const { day, unsent, trouble, isOnline, isKept } = this.#known, entries = this.#entries();
    const stops = entries.filter(({ kind }) => kind === "site");
    const lastAt = entries.findLastIndex(({ kind, status }) => kind === "site" && status !== "planned");
    const ahead = entries.slice(lastAt + 1), nextAt = ahead.findIndex(({ kind }) => kind === "site" || kind === "return");
    const entry = stops.find(({ number }) => number === this.#picked) ?? ahead[nextAt];
    const waiting = unsent.filter(({ stop }) => stop).length;
    const signal = `No signal. ${waiting ? `${waiting} ${waiting > 1 ? "reports wait" : "report waits"} on this phone${isKept ? "" : ": keep this page open"}.` : "Reports are kept, and sent later."}`;
    const isConfirmed = unsent.some(({ stop, body }) => !stop && body.version === day.version);
    this.element.replaceChildren(...[
      make("p", { className: "muted" }, `${day.title} · version ${day.version}`),
      make("div", { role: "status" }, note(trouble), !isOnline && note(signal)),
      day.changes.length && !isConfirmed && this.#changes(day),
      ...(this.#picked ? [] : ahead.slice(0, nextAt).filter(({ status }) => status === "planned").map((each) => this.#onTheWay(each))),
      this.#stop(entry, stops.length),
      make("div", { className: "thumb" }, ...(this.#asksWhy ? this.#reasons(entry) : this.#choices(entry, entries[lastAt], stops))),
    ].filter(Boolean));
  }

  #changes({ changes, version }) {
    return make(
      "div", { className: "note changes", role: "alert" },
      make("h2", {}, "Your route has changed"),
      ...changes.map((sentence) => make("p", {}, sentence)),
      button("I have read this", () => this.#tell({ path: "/api/sheet/confirmation", body: { version } }), "main"),
    );
  }

  /** The start, a break or a call at a base, which are not reported. */
  #onTheWay(entry) {
    const facts = entry.facts.filter(([term]) => term !== "Stop on").map((fact) => fact.join(" ")).join(" · ");
    const what = entry.kind === "reload" ? `${entry.task} at ${entry.name}. ${entry.note}` : entry.note;
    return make("div", { className: "first" }, make("p", {}, make("b", {}, "First: "), `${what} ${facts}`), entry.kind === "reload" && links(entry));
  }

  #stop(entry, count) {
    const isEnd = entry.kind === "return";
    return make(
      "div", { className: "stop" },
      make("p", {}, isEnd ? "No stop is left." : `Stop ${entry.number} of ${count} · ${entry.task}`),
      make("h2", {}, entry.name),
      make("dl", {}, ...entry.facts.flatMap(([term, value]) => [make("dt", {}, term), make("dd", {}, this.#value(value))])),
      note(entry.note),
      ...entry.goods.map((line) => make("p", {}, line)),
    );
  }

  /** A fact's value, as a link to call if it is a phone number. */
  #value(text) {
    return /^\+?[\d ()/-]{8,}$/.test(text) ? make("a", { href: `tel:${text.replace(/[^+\d]/g, "")}` }, text) : text;
  }

  #choices(entry, last, stops) {
    const undone = this.#picked ? entry : last, isStop = entry.kind === "site";
    const picker = make(
      "select", { ariaLabel: "Another stop", onchange: () => this.#change(Number(picker.value) || null, false) },
      make("option", { value: "" }, this.#picked ? "The next stop" : "Another stop"),
      ...stops.map(({ number, name }) => make("option", { value: number, selected: number === this.#picked }, `${number}. ${name}`)),
    );
    return [
      make("div", { className: "pair" }, picker, undone?.is_reported && button(`Undo stop ${undone.number}`, () => this.#report(undone, "planned"))),
      links(entry),
      isStop && button(entry.is_delivery ? "Could not deliver" : "Could not do it", () => this.#change(this.#picked, true), "failed"),
      isStop && button("Done", () => this.#report(entry, "done"), "main done"),
    ];
  }

  #reasons(entry) {
    const other = make("input", { placeholder: "Another reason", ariaLabel: "Another reason", maxLength: 200, required: true });
    const onsubmit = (event) => {
      event.preventDefault();
      this.#report(entry, "failed", other.value);
    };
    return [
      make("form", { className: "pair", onsubmit }, other, make("button", {}, "Send")),
      ...REASONS.map((reason) => button(reason, () => this.#report(entry, "failed", reason), "failed")),
      button("Back", () => this.#change(this.#picked, false)),
    ];
  }

  #change(picked, asksWhy) {
    [this.#picked, this.#asksWhy] = [picked, asksWhy];
    this.#draw();
  }

  #report({ number }, status, reason = "") {
    const now = new Date();
    if (status === "done" && now - this.#reportedAt < DOUBLE_TAP_MS) return;
    [this.#picked, this.#asksWhy, this.#reportedAt] = [null, false, now];
    const body = { status, time: now.toTimeString().slice(0, 8), note: reason, version: this.#known.day.version, made: now / 1000 };
    this.#tell({ path: `/api/sheet/stops/${number}`, stop: number, body });
  }
}
