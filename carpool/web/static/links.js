// Copies links.

for (const field of document.querySelectorAll("[data-link]")) {
  // Behind a proxy that the server was not told of, only the browser knows that the address begins with https.
  const link = new URL(field.value);
  if (link.host === location.host && location.protocol === "https:") field.value = location.origin + link.pathname + link.hash;
  field.addEventListener("focus", () => field.select());
  // Enter would press the form's first button, which ends the link.
  field.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  const button = field.form.querySelector("[data-copy]");
  button.addEventListener("click", async () => {
    field.select();
    // Over plain HTTP, browsers offer only the older way.
    const copied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
    // The mark stays on the link that is on the clipboard.
    for (const other of document.querySelectorAll("[data-copy]")) other.textContent = "Copy";
    button.textContent = copied || document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  });
}
