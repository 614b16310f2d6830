// Folded parts of a page open when a link leads into them, when they hold unsaved text, and for printing.
"use strict";

(() => {
  const folds = [...document.querySelectorAll("main details")];

  function reveal(target) {
    for (const fold of folds) if (fold.contains(target)) fold.open = true;
  }

  function follow(fragment) {
    const target = document.getElementById(fragment.slice(1));
    if (!target?.closest("details")) return;
    reveal(target);
    target.scrollIntoView();
  }

  addEventListener("hashchange", () => follow(location.hash));
  // A link to the fragment that the address has already brings no hashchange.
  document.addEventListener("click", ({ target }) => follow(target.closest("a[href^='#']")?.hash ?? ""));
  follow(location.hash);

  const unsaved = () => document.querySelector("[data-unsaved]:not([hidden])");
  reveal(unsaved());
  addEventListener("submit", () => reveal(unsaved()), true);

  for (const button of document.querySelectorAll("[data-open-all]")) {
    button.hidden = false;
    button.addEventListener("click", () => {
      const open = button.ariaPressed !== "true";
      button.ariaPressed = String(open);
      for (const fold of folds) fold.open = open;
    });
  }

  let closed = [];
  addEventListener("beforeprint", () => {
    closed = folds.filter((fold) => !fold.open);
    for (const fold of closed) fold.open = true;
  });
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)));

  // A chart cannot be drawn while the browser waits to print, so printing goes by a page that has them as pictures.
  const printable = document.querySelector("a[data-printable]");
  addEventListener("keydown", (event) => {
    if (!printable || event.key !== "p" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    printable.click();
  });
  if (document.querySelector("[data-print-now]")) addEventListener("load", () => print());
})();
