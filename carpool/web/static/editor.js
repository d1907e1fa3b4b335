// Ties the editor's parts together, and tells what each edit has done.
import { showDetails } from "./editor-details.js";
import { brokenRule, chipsOf, laneOf, showLanes, showTotals } from "./editor-lanes.js";
import { editorMap } from "./editor-map.js";
import { connectMoving, editFor, isCarrying } from "./editor-moving.js";
import { Draft } from "./editor-state.js";

// An edit that finds the server's side asleep takes as long as opening the page did.
const SLOW_MS = 400;
const RULES_TOLD = 2;
const { plan, locked, tiles } = byId("editor").dataset;
const allChips = () => chipsOf(byId("board"));
let draft, showMap, chosen = null, busy = false, leaving = false;

function say(text, isProblem = false) {
  Object.assign(byId("said"), { textContent: text, className: isProblem ? "problem" : "" });
}

function choose(chip) {
  // The board is one stop for the Tab key.
  for (const each of allChips()) Object.assign(each, { tabIndex: -1, ariaSelected: each === chip });
  (chip ?? allChips()[0]).tabIndex = 0;
  chosen = chip;
  showDetails(chip, draft.day, { move, act });
  showMap(draft.now, chip?.stop);
}

/** A warehouse can have several chips on a route, so `near` is about where this one is. */
function chipOf({ route, row, near }) {
  const same = allChips().filter(({ stop }) => stop.row === row), here = same.filter(({ stop }) => stop.route === route);
  const distance = ({ stop }) => Math.abs(stop.at - (near ?? 0));
  const isOrder = draft.day.sites[row].group !== null;
  return here.sort((a, b) => distance(a) - distance(b))[0] ?? (isOrder ? same[0] : allChips().find(({ stop }) => stop.route === route));
}

function show(wanted = chosen && { ...chosen.stop, near: chosen.stop.at }) {
  const hadFocus = document.activeElement.closest(".chip, #details");
  showLanes(draft.now, draft.day);
  showTotals(draft.now.totals);
  choose((wanted && chipOf(wanted)) ?? null);
  if (hadFocus) (chosen ?? allChips()[0]).focus();
  byId("undo").disabled = !draft.past.length;
  byId("redo").disabled = !draft.future.length;
  byId("save").disabled = !draft.changed;
  if (byId("optimise")) byId("optimise").disabled = false;
}

const brokenRules = ({ routes }) => routes.flatMap((route) => route.broken.map(({ at, message }) => brokenRule(route, at, message, draft.day.sites)));

function tellOutcome(opening, before) {
  const known = brokenRules(before), fresh = brokenRules(draft.now).filter((rule) => !known.includes(rule));
  const totals = draft.now.totals.filter(({ name }) => name === "Distance" || name === "Cost" || name === "Broken rules");
  const figures = totals.map(({ name, figure, change }) => `${name} ${figure}${change && ` (${change})`}.`);
  const more = fresh.length > RULES_TOLD ? [`And ${fresh.length - RULES_TOLD} more.`] : [];
  say([...opening, ...fresh.slice(0, RULES_TOLD), ...more, ...figures].join(" "), fresh.length > 0);
}

/** One thing at a time, since each starts from the routes that the last one left. */
async function working(text, work) {
  if (busy) return;
  busy = byId("board").ariaBusy = true;
  const slow = setTimeout(say, SLOW_MS, text);
  await work().catch((error) => say(error.message, true));
  clearTimeout(slow);
  busy = byId("board").ariaBusy = false;
}

function send(chip, edit) {
  const { route, at, site } = chip.stop, before = draft.now;
  return working("Measuring…", async () => {
    const { focus, notes } = await draft.edit({ route, at, ...edit }, `the edit of ${site.name}`);
    if (draft.now === before) return say(`${site.name} stays as it is.`);
    show(focus);
    const lane = chosen?.stop.row === focus.row && laneOf(chosen);
    const where = lane?.route ? `is stop ${chipsOf(lane).indexOf(chosen) + 1} of ${lane.name}` : "is not served";
    tellOutcome([...(lane && (edit.action !== "take_off" || !lane.route) ? [`${site.name} ${where}.`] : []), ...notes], before);
  });
}

const act = (chip, action) => chip.stop.route !== null && send(chip, { action });

function move(chip, place) {
  const edit = place && editFor(chip, place);
  if (edit) send(chip, edit);
  else say(`${chip.stop.site.name} stays where it is.`);
}

function refuse(chip) {
  if (laneOf(chip).locked) say(`${laneOf(chip).name} is locked. Unlock it first.`, true);
  return busy || laneOf(chip).locked;
}

function travel(way) {
  if (busy || isCarrying() || byId(way).disabled) return;
  const before = draft.now, label = draft[way]();
  show();
  tellOutcome([`${way === "undo" ? "Undid" : "Redid"} ${label}.`], before);
  if (byId(way).disabled && !document.activeElement.closest(".chip")) (chosen ?? allChips()[0]).focus();
}

function save(aim) {
  working("Saving…", async () => {
    const id = await draft.save(aim);
    leaving = true;
    location.assign(`/plans/${id}`);
    // Stays busy, so that a second click makes no second version.
    await new Promise((resolve) => addEventListener("pageshow", resolve, { once: true }));
    leaving = false;
  });
}

function lock({ target }) {
  const lane = laneOf(target);
  if (!busy) {
    draft.lock(lane.route.id, target.checked);
    say(target.checked ? `${lane.name} is locked: neither edits nor re-optimising change it.` : `${lane.name} is unlocked.`);
  }
  show();
}

function findNext({ key, target }) {
  const words = target.value.trim().toLowerCase(), chips = allChips(), from = chips.indexOf(chosen) + 1;
  if (key !== "Enter" || !words) return;
  const texts = ({ stop: { site } }) => [site.name, site.id, site.company].map((text) => text.toLowerCase());
  const inTurn = [...chips.slice(from), ...chips.slice(0, from)];
  const found = inTurn.find((chip) => texts(chip).includes(words)) ?? inTurn.find((chip) => texts(chip).some((text) => text.includes(words)));
  if (found) found.focus();
  say(found ? `${found.stop.site.name}: ${laneOf(found).name}.` : `No stop matches “${target.value}”.`);
}

function shortcut(event) {
  const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!way || !(event.ctrlKey || event.metaKey) || event.target === byId("find")) return;
  event.preventDefault();
  travel(way);
}

function connect() {
  const showActions = () => byId("details").querySelector("select, button")?.focus();
  connectMoving({ drop: ({ chip, place }) => move(chip, place), takeOff: (chip) => act(chip, "take_off"), refuse, say, showActions });
  byId("board").addEventListener("focusin", ({ target }) => target.stop && target !== chosen && choose(target));
  byId("details").addEventListener("keydown", ({ key }) => key === "Escape" && chosen?.focus());
  byId("lanes").addEventListener("change", lock);
  byId("find").addEventListener("keyup", findNext);
  for (const way of ["undo", "redo"]) byId(way).addEventListener("click", () => travel(way));
  byId("save").addEventListener("click", () => save("given"));
  byId("optimise")?.addEventListener("click", () => save("optimise"));
  addEventListener("keydown", shortcut);
  addEventListener("beforeunload", (event) => draft.changed && !leaving && event.preventDefault());
}

try {
  draft = await Draft.open(plan, locked.split(" ").filter(Boolean).map(Number));
} catch (error) {
  say(`This plan cannot be edited now. ${error.message}`, true);
}
if (draft) {
  byId("desk").hidden = false;
  showTotals(draft.now.totals);
  showDetails(null);
  showMap = editorMap(draft.day, tiles, (stop) => chipOf(stop).focus());
  connect();
  show();
  say(draft.changed ? "Your unsaved edits are back. Undo drops them." : "Drag a stop along its route, or to another truck. Nothing is stored until you save.");
}
