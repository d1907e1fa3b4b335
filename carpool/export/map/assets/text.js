// Wording and DOM helpers. Strings only ever become text nodes, so a name is never read as markup.

const ROLE_NAMES = { pickup: "Pickup", delivery: "Delivery", visit: "Visit" };

const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function button(className, onClick, ...children) {
  const node = element("button", className, ...children);
  node.addEventListener("click", onClick);
  return node;
}

function swatch(className, colour) {
  const node = element("span", className);
  node.style.background = colour;
  return node;
}

/** A stop's number, in the shape and colour of its marker. */
function badge(stop) {
  const node = swatch(`badge ${stop.role}`, stop.company.colour);
  node.style.color = stop.company.text_colour;
  node.textContent = stop.number;
  return node;
}

const ONE_DECIMAL = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
const kmFigure = (metres) => ONE_DECIMAL.format(metres / 1000);
const km = (metres) => `${kmFigure(metres)} km`;
const percent = (part, whole) => `${whole ? Math.round((100 * part) / whole) : 0}%`;
const count = (n, one, many = `${one}s`) => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;
const unbroken = (text) => text.replaceAll(" ", "\u00a0");
const stopName = (stop) => stop.name || stop.site_id;

function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  return unbroken(minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`);
}
