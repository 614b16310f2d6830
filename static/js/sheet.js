// Ties a sheet's cells to the outbox and to the live results.
"use strict";

const sheets = (() => {
  const PREVIEW_PAUSE_MS = 250;
  // A page's date and this device's idea of the server's time can be this far apart.
  const CLOCK_SLACK_MS = 3000;
  let ties = new AbortController();

  const controlsOf = (form) => [...form.querySelectorAll("input:not([type=hidden]), select, textarea")];
  const nameOf = (control) => (control.getAttribute("aria-label") ?? control.labels[0].textContent).trim();

  /** The newer of a sheet as it was drawn and as this device last heard of it. A restored backup can turn revisions back. */
  function newest(url, drawn, drawnAt = clock.drawnAt) {
    const heard = outbox.stored(url);
    return heard && heard.revision > drawn.revision && heard.at >= drawnAt - CLOCK_SLACK_MS ? heard : drawn;
  }

  function tie(form, { signal, isFirst, drawnAt }) {
    const url = form.getAttribute("action");
    const drawn = JSON.parse(form.dataset.sheet);
    const controls = controlsOf(form);
    const showItems = items.tie(form, drawn.recalled);
    // What each cell showed last. An edit is sent as a change from this.
    const seen = { ...drawn.values };
    let stored = drawn;
    let marks = drawn.live?.marks ?? {};
    let previews = 0;
    let pause = null;

    const waiting = () => outbox.all().filter((edit) => edit.url === url);
    const isUnmade = () => outbox.unmade().some((start) => start.url === url);

    /** Shows unsent text where there is some, and otherwise the newest stored text. The cell being typed in is left alone. */
    function refresh(force = false) {
      if (signal.aborted) return;
      stored = newest(url, stored, drawnAt);
      for (const control of controls) {
        if (control === document.activeElement && document.hasFocus() && !force) continue;
        const text = outbox.get(url, control.name)?.text ?? stored.values[control.name] ?? "";
        seen[control.name] = text;
        if (control.value === text || (control.validity.badInput && !text)) continue;
        if (control.type === "date" && !/^(\d{4}-\d\d-\d\d)?$/.test(text)) control.type = "text";
        control.value = text;
        if (text) control.closest("details")?.setAttribute("open", "");
      }
      showItems();
      live.mark(form, controls, marks);
    }

    function showResults(results) {
      marks = results.marks;
      if (form.dataset.live) live.draw(results);
      live.mark(form, controls, marks);
    }

    /** With `catchUp`, it also asks what is stored, for a page that has been away. */
    async function preview(catchUp = false) {
      if (!form.dataset.live || signal.aborted) return;
      if (isUnmade()) return live.stale();
      const mine = ++previews;
      const asked = sending.post(form.dataset.live + (catchUp ? "?stored" : ""), waiting());
      const answer = await asked.then((response) => response.json()).catch(() => ({}));
      if (mine !== previews || signal.aborted) return;
      if (!answer.live) return live.stale();
      showResults(answer.live);
      if (!answer.stored) return;
      if (drawn.layout && answer.stored.layout !== drawn.layout) return device.sync().then(() => location.reload());
      if (answer.stored.revision > stored.revision) stored = answer.stored;
      refresh(true);
    }

    function typed(control, text, unsure) {
      const [path, before] = [control.name, seen[control.name] ?? ""];
      seen[path] = text;
      outbox.put({ url, label: form.dataset.label, path, name: nameOf(control), text, seen: before, unsure });
      previews++;
      clearTimeout(pause);
      pause = setTimeout(preview, PREVIEW_PAUSE_MS);
    }

    // A date that is half typed reads as empty, and must not clear the stored one.
    form.addEventListener("input", ({ target, detail }) => target.validity.badInput || typed(target, target.value, detail?.unsure));
    form.addEventListener("change", () => sending.flush());
    form.addEventListener("focusout", () => setTimeout(refresh));
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
      event.preventDefault();
      controls.slice(controls.indexOf(event.target) + 1).find((next) => next.offsetParent && !next.readOnly && !next.disabled)?.focus();
    });
    form.addEventListener("wbt:made", () => preview());

    function onSaved({ detail }) {
      if (detail.url !== url) return;
      stored = detail.answer;
      if (waiting().every((edit) => edit.theirs !== undefined)) {
        previews++;
        clearTimeout(pause);
        showResults(detail.answer.live);
      }
      refresh();
    }

    async function onShown({ persisted }) {
      if (!persisted) return;
      await device.sync();
      carryOver.take();
      refresh(true);
      preview(true);
    }

    // On a slow network, typing may begin before this script arrives.
    const isTyped = (control) => control.value !== (drawn.values[control.name] ?? "") && control.value !== control.defaultValue;
    for (const control of isFirst ? controls.filter(isTyped) : []) typed(control, control.value);
    document.addEventListener("wbt:changed", () => refresh(), { signal });
    document.addEventListener("wbt:saved", onSaved, { signal });
    addEventListener("pageshow", onShown, { signal });
    if (drawn.live) showResults(drawn.live);
    refresh(true);
    device.ready.then(() => {
      refresh(true);
      if (waiting().length || stored !== drawn || !isFirst || !clock.isFresh) preview(isFirst && arrivedByBack());
    });
  }

  const arrivedByBack = () => performance.getEntriesByType("navigation")[0]?.type === "back_forward";

  function revealCell() {
    const control = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    control?.closest("details")?.setAttribute("open", "");
    control?.focus();
  }

  /** Ties the sheets that are on the page, and lets go of those that were. */
  function tieAll({ isFirst = false, drawnAt = clock.drawnAt } = {}) {
    ties.abort();
    const { signal } = (ties = new AbortController());
    const root = document.getElementById("guided");
    for (const form of document.querySelectorAll("form[data-sheet]")) tie(form, { signal, isFirst, drawnAt });
    if (root) guide(root, signal);
    if (location.hash) revealCell();
  }

  /** Browsers allow this only over HTTPS and on the server's own computer. */
  function keepCopies() {
    if (!document.getElementById("live") || !navigator.serviceWorker) return;
    const paths = [location.pathname, ...[...document.querySelectorAll("a[data-offline]")].map((link) => link.pathname)];
    navigator.serviceWorker.register("/sw.js").catch(() => {});
    navigator.serviceWorker.ready.then(({ active }) => active.postMessage(paths));
  }

  addEventListener("hashchange", revealCell);
  tieAll({ isFirst: true });
  keepCopies();

  return { tieAll, keepCopies, newest };
})();
