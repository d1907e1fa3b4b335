// Copies links, and asks before one is ended.
const COPIED_MS = 2000;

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
    button.textContent = copied || document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    setTimeout(() => (button.textContent = "Copy"), COPIED_MS);
  });
}

addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
