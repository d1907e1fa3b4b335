// Asks the server as the holder of this page's link. The token follows the #, so no address ever carries it.
const errorBox = document.getElementById("trouble");

// Another link, opened in the same tab, loads no new page by itself.
addEventListener("hashchange", () => location.reload());

/** Shows a message in the page's error notice. */
export function showError(message) {
  errorBox.textContent = message;
  errorBox.hidden = false;
  errorBox.scrollIntoView({ block: "nearest" });
}

/** Fetches a path with the link's token, as `fetch` does. */
export function send(path, options = {}) {
  // Mail programs may leave a full stop or a bracket on the end of a link.
  const headers = { ...options.headers, Authorization: `Bearer ${location.hash.match(/\w+/)?.[0] ?? ""}` };
  // Under the page's own policy, some browsers would not name the origin, and the server would refuse.
  return fetch(new URL(`..${path}`, import.meta.url), { ...options, headers, referrerPolicy: "origin" });
}

/** The sentences of a refusal. */
export async function refusalIn(answer) {
  return (await answer.json()).problems.map(({ message }) => message).join(" ");
}

/** Fetches a path with the link's token. Resolves to the answer's text, or to null once an error is shown. */
export async function ask(path, options = {}) {
  try {
    const answer = await send(path, options);
    if (answer.ok) {
      errorBox.hidden = true;
      return await answer.text();
    }
    showError(await refusalIn(answer));
  } catch {
    showError(`The server did not answer. Check your connection, and ${options.body ? "choose your files and try again" : "reload the page"}.`);
  }
  document.querySelector(".loading")?.remove();
  return null;
}
