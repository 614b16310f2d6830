// Small conveniences of every page. Each page works without them.
"use strict";

/** An element with these properties and children. Strings become text, never markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

(() => {
  const RELOAD_MS = 1500;
  const DOUBLE_CLICK_MS = 3000;

  // A reload would take typed text with it, except from a sheet, which keeps its own.
  let holdsText = Boolean(document.querySelector("[data-kept]"));
  document.addEventListener("input", ({ target }) => (holdsText ||= Boolean(target.form?.matches("[method=post]:not([data-sheet])"))));
  // It would also cancel the way to the next page, while a slow server is still answering a press or a link.
  let reload;
  // It would close an open menu too, so it waits for that.
  const hasOpenMenu = () => [...document.querySelectorAll("[popover]")].some((menu) => getComputedStyle(menu).position === "fixed");
  function reloadSoon() {
    reload = setTimeout(() => (hasOpenMenu() ? reloadSoon() : holdsText || location.reload()), RELOAD_MS);
  }
  addEventListener("pageshow", () => {
    if (document.querySelector("[data-reload]")) reloadSoon();
  });
  for (const leaving of ["submit", "beforeunload"]) addEventListener(leaving, () => clearTimeout(reload), true);

  // The server acts once on a double click, but a token or a password link is shown only in its first answer.
  const sentAt = new Map();
  addEventListener("pageshow", () => sentAt.clear());
  addEventListener("submit", (event) => {
    if (event.defaultPrevented || event.target.getAttribute("method") !== "post") return;
    if (event.timeStamp - sentAt.get(event.target) < DOUBLE_CLICK_MS) event.preventDefault();
    else sentAt.set(event.target, event.timeStamp);
  });

  const zone = document.querySelector("[data-guess-zone] select[name$=time_zone]");
  const guess = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (zone && [...zone.options].some((option) => option.value === guess)) zone.value = guess;

  const dialog = document.getElementById("equation");
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[data-equation]");
    if (!link || !dialog || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const html = await fetch(link.href).then((response) => response.text(), () => "");
    const working = new DOMParser().parseFromString(html, "text/html").getElementById("working");
    if (!working) return location.assign(link.href);
    dialog.querySelector("[data-body]").replaceChildren(working);
    dialog.showModal();
  });

  // A form that is saved by its own button must be saved before any other form leaves the page.
  const unsaved = () => document.querySelector("[data-unsaved]:not([hidden])");
  document.addEventListener("input", (event) => event.target.form?.querySelector("[data-unsaved]")?.removeAttribute("hidden"));
  document.getElementById("kept-form")?.closest("form").querySelector("[data-unsaved]")?.removeAttribute("hidden");
  document.addEventListener("submit", (event) => {
    if (!unsaved() || event.target.querySelector("[data-unsaved]:not([hidden])")) return;
    event.preventDefault();
    unsaved().focus();
  }, true);

  // Copies of sheets kept for use without a network leave with their user. Unsent readings stay.
  document.querySelector("[data-sign-out]")?.addEventListener("submit", () => {
    window.caches?.delete("wbt-sheets");
    for (const key of Object.keys(localStorage)) if (key.startsWith("wbt.stored|")) localStorage.removeItem(key);
  });
})();
