// A company's page. The server renders its content, which is fetched and sent with the link's token.
import { ask, send, showError } from "./guest.js";
import { showLocalTimes } from "./local-time.js";

const CONTENT_URL = "/api/invitation/page";
const ASK_AGAIN_MS = 60_000;
const content = document.getElementById("content");
const byId = (id) => document.getElementById(id);

/** Puts the server's HTML into the page, and sets up its map and statement. */
function show(html) {
  content.innerHTML = html;
  document.title = `${content.querySelector("h1").textContent} · Carpool`;
  showLocalTimes();
  if (byId("site-data")) showSites(JSON.parse(byId("site-data").textContent));
  if (byId("statement")) showStatement(byId("statement"), byId("save"), byId("print"));
  showProgress();
}

/** Shows how the company's orders stand, once the trucks are out. */
async function showProgress() {
  const answer = await send("/api/invitation/progress/page").catch(() => null);
  if (!byId("progress")) return;
  if (answer?.ok) byId("progress").innerHTML = await answer.text();
  else byId("progress").querySelector("h2")?.replaceChildren("Your orders, as last heard of");
}

/** Fetches the company's statement into the frame, and connects its save and print controls. */
async function showStatement(frame, save, print) {
  const statement = await ask("/api/invitation/statement");
  if (!statement) return;
  frame.addEventListener("load", () => {
    const page = frame.contentDocument.documentElement;
    const fit = () => (frame.style.height = `${page.offsetHeight + 2}px`);
    addEventListener("resize", fit);
    fit();
  });
  frame.srcdoc = statement;
  save.href = URL.createObjectURL(new Blob([statement], { type: "text/html" }));
  print.addEventListener("click", () => frame.contentWindow.print());
}

content.addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  const body = new FormData(form), { mostMb } = form.dataset;
  if (event.submitter?.name) body.append(event.submitter.name, event.submitter.value);
  if ([...body.values()].reduce((sum, value) => sum + (value.size ?? 0), 0) > mostMb * 1e6) {
    return showError(`Your files may come to ${mostMb} MB. Send only the day's orders.`);
  }
  byId("busy").textContent = "Reading the files…";
  form.inert = true;
  const html = await ask(CONTENT_URL, { method: "POST", body });
  form.inert = false;
  byId("busy").textContent = "";
  if (!html) return;
  show(html);
  content.querySelector("[data-outcome]")?.focus();
});

const html = await ask(CONTENT_URL);
if (html) show(html);
setInterval(showProgress, ASK_AGAIN_MS);
