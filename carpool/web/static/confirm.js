// Asks before a button that is marked data-confirm sends its form.
addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (!question || confirm(question)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}, true);
