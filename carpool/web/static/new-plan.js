// What the forms of the upload and check pages share. Both also work without it.
"use strict";

// A field marked data-only-if="name=value" is shown, and sent, only under that choice.
for (const field of document.querySelectorAll("[data-only-if]")) {
  const [name, value] = field.dataset.onlyIf.split("="), input = field.querySelector("input");
  const update = () => {
    field.hidden = input.disabled = input.form.elements[name].value !== value;
    input.required = "needed" in input.dataset;
  };
  input.form.addEventListener("change", update);
  addEventListener("pageshow", update);
  update();
}

// The browser cannot point at a missing entry that is folded away.
addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);

// In a field marked data-enter, the Enter key presses the button of that value.
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.dataset?.enter) return;
  event.preventDefault();
  event.target.form.querySelector(`button[value=${event.target.dataset.enter}]`).click();
});

// A double click must not start two plans; a later click may retry an upload that was stopped.
const DOUBLE_CLICK_MS = 2000;
let submittedAt = -Infinity;
const busy = document.getElementById("busy");
addEventListener("submit", (event) => {
  if (event.timeStamp - submittedAt < DOUBLE_CLICK_MS) return event.preventDefault();
  // A download leaves the page as it is, ready for the next click.
  if (event.submitter?.value !== "download") submittedAt = event.timeStamp;
  busy.textContent = event.submitter?.dataset.busy ?? "";
});
addEventListener("pageshow", () => {
  submittedAt = -Infinity;
  busy.textContent = "";
});
