// Ties the editor's parts together, and tells what each edit has done.
import { showDetails } from "./editor-details.js";
import { brokenRule, chipsOf, laneOf, showLanes, showTotals } from "./editor-lanes.js";
import { editorMap } from "./editor-map.js";
import { connectMoving, editFor, isCarrying } from "./editor-moving.js";
import { EditHistory } from "./editor-state.js";

// An edit that finds the server's side asleep takes as long as opening the page did.
const SLOW_MS = 400;
const VIOLATIONS_ANNOUNCED = 2;
const { plan, locked, tiles } = byId("editor").dataset;
const allChips = () => chipsOf(byId("board"));
let edits, showMap, chosen = null, busy = false, leaving = false;

/** Shows a text in the status line. */
function say(text, isProblem = false) {
  Object.assign(byId("said"), { textContent: text, className: isProblem ? "problem" : "" });
}

/** Makes a chip the chosen one, or none for null, and shows it in the details and on the map. */
function choose(chip) {
  // The board is one stop for the Tab key.
  for (const each of allChips()) Object.assign(each, { tabIndex: -1, ariaSelected: each === chip });
  (chip ?? allChips()[0]).tabIndex = 0;
  chosen = chip;
  showDetails(chip, edits.day, { move, act });
  showMap(edits.now, chip?.stop);
}

/** The chip of a site's row on a route. A warehouse can have several, so `near` is about where this one is. */
function chipOf({ route, row, near }) {
  const same = allChips().filter(({ stop }) => stop.row === row), here = same.filter(({ stop }) => stop.route === route);
  const distance = ({ stop }) => Math.abs(stop.at - (near ?? 0));
  const isOrder = edits.day.sites[row].group !== null;
  return here.sort((a, b) => distance(a) - distance(b))[0] ?? (isOrder ? same[0] : allChips().find(({ stop }) => stop.route === route));
}

/** Draws the current state, with the wanted stop chosen. */
function show(wanted = chosen && { ...chosen.stop, near: chosen.stop.at }) {
  const hadFocus = document.activeElement.closest(".chip, #details");
  showLanes(edits.now, edits.day);
  showTotals(edits.now.totals);
  choose((wanted && chipOf(wanted)) ?? null);
  if (hadFocus) (chosen ?? allChips()[0]).focus();
  byId("undo").disabled = !edits.past.length;
  byId("redo").disabled = !edits.future.length;
  byId("save").disabled = !edits.changed;
  if (byId("optimise")) byId("optimise").disabled = false;
}

const brokenRules = ({ routes }) => routes.flatMap((route) => route.broken.map(({ at, message }) => brokenRule(route, at, message, edits.day.sites)));

/** Says what an edit did: the opening sentences, the newly broken rules and the main totals. */
function announceOutcome(opening, before) {
  const known = brokenRules(before), fresh = brokenRules(edits.now).filter((rule) => !known.includes(rule));
  const totals = edits.now.totals.filter(({ announced }) => announced);
  const figures = totals.map(({ name, figure, change }) => `${name} ${figure}${change && ` (${change})`}.`);
  const more = fresh.length > VIOLATIONS_ANNOUNCED ? [`And ${fresh.length - VIOLATIONS_ANNOUNCED} more.`] : [];
  say([...opening, ...fresh.slice(0, VIOLATIONS_ANNOUNCED), ...more, ...figures].join(" "), fresh.length > 0);
}

/**
 * Runs `work` unless other work is running, and shows `text` if it is slow.
 * One thing at a time, since each starts from the routes that the last one left.
 */
async function whileBusy(text, work) {
  if (busy) return;
  busy = byId("board").ariaBusy = true;
  const slow = setTimeout(say, SLOW_MS, text);
  await work().catch((error) => say(error.message, true));
  clearTimeout(slow);
  busy = byId("board").ariaBusy = false;
}

/** Has the server apply an edit of a chip's stop, and shows the outcome. */
function send(chip, edit) {
  const { route, at, site } = chip.stop, before = edits.now;
  return whileBusy("Measuring…", async () => {
    const { focus, notes } = await edits.edit({ route, at, ...edit }, `the edit of ${site.name}`);
    if (edits.now === before) return say(`${site.name} stays as it is.`);
    show(focus);
    const lane = chosen?.stop.row === focus.row && laneOf(chosen);
    const where = lane?.route ? `is stop ${chipsOf(lane).indexOf(chosen) + 1} of ${lane.name}` : "is not served";
    announceOutcome([...(lane && (edit.action !== "take_off" || !lane.route) ? [`${site.name} ${where}.`] : []), ...notes], before);
  });
}

/** Applies an action such as "take_off" to a stop that is on a route. */
const act = (chip, action) => chip.stop.route !== null && send(chip, { action });

/** Moves a chip's stop to a place, unless it is there already. */
function move(chip, place) {
  const edit = place && editFor(chip, place);
  if (edit) send(chip, edit);
  else say(`${chip.stop.site.name} stays where it is.`);
}

/** Whether a chip cannot be moved now. Says so if its route is locked. */
function refuse(chip) {
  if (laneOf(chip).locked) say(`${laneOf(chip).name} is locked. Unlock it first.`, true);
  return busy || laneOf(chip).locked;
}

/** Takes one step in this direction, "undo" or "redo". */
function undoOrRedo(direction) {
  if (busy || isCarrying() || byId(direction).disabled) return;
  const before = edits.now, label = edits[direction]();
  show();
  announceOutcome([`${direction === "undo" ? "Undid" : "Redid"} ${label}.`], before);
  if (byId(direction).disabled && !document.activeElement.closest(".chip")) (chosen ?? allChips()[0]).focus();
}

/** Saves the routes as a new version, and goes to its page. */
function save(aim) {
  whileBusy("Saving…", async () => {
    const id = await edits.save(aim);
    leaving = true;
    location.assign(new URL(`../plans/${id}`, import.meta.url));
    // Stays busy, so that a second click makes no second version.
    await new Promise((resolve) => addEventListener("pageshow", resolve, { once: true }));
    leaving = false;
  });
}

/** Locks or unlocks the route whose checkbox changed. */
function lock({ target }) {
  const lane = laneOf(target);
  if (!busy) {
    edits.lock(lane.route.id, target.checked);
    say(target.checked ? `${lane.name} is locked: neither edits nor re-optimising change it.` : `${lane.name} is unlocked.`);
  }
  show();
}

/** On Enter in the search field, focuses the next stop that matches. */
function findNext({ key, target }) {
  const words = target.value.trim().toLowerCase(), chips = allChips(), from = chips.indexOf(chosen) + 1;
  if (key !== "Enter" || !words) return;
  const texts = ({ stop: { site } }) => [site.name, site.id, site.company].map((text) => text.toLowerCase());
  const inTurn = [...chips.slice(from), ...chips.slice(0, from)];
  const found = inTurn.find((chip) => texts(chip).includes(words)) ?? inTurn.find((chip) => texts(chip).some((text) => text.includes(words)));
  if (found) found.focus();
  say(found ? `${found.stop.site.name}: ${laneOf(found).name}.` : `No stop matches “${target.value}”.`);
}

/** Handles the keys for undo and redo. */
function shortcut(event) {
  const direction = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!direction || !(event.ctrlKey || event.metaKey) || event.target === byId("find")) return;
  event.preventDefault();
  undoOrRedo(direction);
}

/** Connects the editor's controls. */
function connect() {
  const showActions = () => byId("details").querySelector("select, button")?.focus();
  connectMoving({ drop: ({ chip, place }) => move(chip, place), takeOff: (chip) => act(chip, "take_off"), refuse, say, showActions });
  byId("board").addEventListener("focusin", ({ target }) => target.stop && target !== chosen && choose(target));
  byId("details").addEventListener("keydown", ({ key }) => key === "Escape" && chosen?.focus());
  byId("lanes").addEventListener("change", lock);
  byId("find").addEventListener("keyup", findNext);
  for (const direction of ["undo", "redo"]) byId(direction).addEventListener("click", () => undoOrRedo(direction));
  byId("save").addEventListener("click", () => save("given"));
  byId("optimise")?.addEventListener("click", () => save("optimise"));
  addEventListener("keydown", shortcut);
  addEventListener("beforeunload", (event) => edits.changed && !leaving && event.preventDefault());
}

try {
  edits = await EditHistory.open(plan, locked.split(" ").filter(Boolean).map(Number));
} catch (error) {
  say(`This plan cannot be edited now. ${error.message}`, true);
}
if (edits) {
  byId("desk").hidden = false;
  showTotals(edits.now.totals);
  showDetails(null);
  showMap = editorMap(edits, tiles, (stop) => chipOf(stop).focus());
  connect();
  show();
  say(edits.changed ? "Your unsaved edits are back. Undo drops them." : "Drag a stop along its route, or to another truck. Nothing is stored until you save.");
}
