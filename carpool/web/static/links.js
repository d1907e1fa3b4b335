// Copies links, and asks before one is ended.

for (const field of document.querySelectorAll("[data-link]")) {
  // Behind a proxy, only the browser knows whether the address begins with https.
  const { pathname, hash } = new URL(field.value);
  field.value = location.origin + pathname + hash;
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

addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
