// One step at a time. The timer is worked out from the stamped times, so a reload or a sleeping screen cannot stop it.
"use strict";

/** Runs the guided mode in `root`, until `signal` says that it has left the page. */
function guide(root, signal) {
  // Another device's stamp can be this far ahead of this one's clock.
  const AHEAD_MS = 20_000;
  const steps = [...root.querySelectorAll(".step")];
  const jump = root.querySelector("[data-jump]");
  const place = `wbt.step|${root.querySelector("[data-sheet]").getAttribute("action")}guided/`;

  function go(index, focus = true) {
    index = Math.min(Math.max(index, 0), steps.length - 1);
    steps.forEach((step, each) => (step.hidden = each !== index));
    jump.selectedIndex = index;
    const last = index === steps.length - 1;
    root.querySelector("[data-move='-1']").disabled = index === 0;
    root.querySelector("[data-move='1']").hidden = last;
    root.querySelector("[data-finish]").hidden = !last;
    if (focus) steps[index].querySelector("h2").focus();
    try {
      localStorage.setItem(place, index);
    } catch {
      // The step is then found again from the readings.
    }
  }

  function lastShown() {
    try {
      return localStorage.getItem(place);
    } catch {
      return null;
    }
  }

  function firstUnfinished() {
    // A step with a list may be filled from the last replicate, and says nothing of how far this one is.
    const readingsOf = (step) => (step.querySelector("[data-items]") ? [] : [...step.querySelectorAll("input, select")]);
    const filled = steps.map((step) => readingsOf(step).map((control) => control.value !== ""));
    const last = filled.map((cells) => cells.includes(true)).lastIndexOf(true);
    return last >= 0 && filled[last].includes(false) ? last : last + 1;
  }

  function tick() {
    const now = clock.now();
    for (const timer of root.querySelectorAll(".timer")) {
      const [startText, endText] = [timer.dataset.start, timer.dataset.end].map((path) => document.getElementById(path)?.value);
      const end = clock.lastShowed(endText, now + AHEAD_MS);
      const start = clock.lastShowed(startText, end ?? now + AHEAD_MS);
      const elapsed = Math.max(0, Math.floor(((end ?? now) - start) / 1000));
      const left = timer.dataset.minutes && end === null ? timer.dataset.minutes * 60 - elapsed : null;
      const over = start !== null && left !== null && left <= 0;
      const shown = Math.abs(left ?? elapsed);
      timer.querySelector("output").value = start === null ? "–" : `${over ? "+" : ""}${Math.floor(shown / 60)}:${String(shown % 60).padStart(2, "0")}`;
      timer.querySelector("span").textContent = timer.dataset[start === null ? "idle" : over ? "over" : left === null ? "elapsed" : "left"];
      if (over && !timer.classList.contains("over") && navigator.userActivation?.hasBeenActive) navigator.vibrate?.([400, 200, 400]);
      timer.classList.toggle("over", over);
    }
  }

  root.addEventListener("click", ({ target }) => {
    if (target.dataset.move) go(jump.selectedIndex + Number(target.dataset.move));
    if (target.dataset.skip) go(steps.indexOf(document.getElementById(target.dataset.skip).closest(".step")));
    if (!target.dataset.stamp) return;
    const { text, unsure } = clock.stamp();
    const control = document.getElementById(target.dataset.stamp);
    if (control.value && !confirm(target.dataset.again)) return;
    control.value = text;
    for (const name of ["input", "change"]) control.dispatchEvent(new CustomEvent(name, { bubbles: true, detail: { unsure } }));
    tick();
  });
  jump.addEventListener("change", () => go(jump.selectedIndex, false));

  function showCell() {
    const step = document.getElementById(decodeURIComponent(location.hash.slice(1)))?.closest(".step");
    if (step) go(steps.indexOf(step));
  }

  function wake() {
    tick();
    if (document.hidden) return;
    navigator.wakeLock?.request("screen").catch(() => {});
    if (!clock.isSure()) sending.probe();
  }

  addEventListener("hashchange", showCell, { signal });
  addEventListener("online", wake, { signal });
  document.addEventListener("visibilitychange", wake, { signal });
  const ticking = setInterval(tick, 500);
  signal.addEventListener("abort", () => clearInterval(ticking));
  const resumed = lastShown();
  const first = Number(resumed ?? firstUnfinished());
  go(first, false);
  showCell();
  // Unsent readings come into their cells a moment later.
  const isUntouched = () => jump.selectedIndex === first && !root.contains(document.activeElement);
  if (resumed === null && !device.isLoaded()) device.ready.then(() => isUntouched() && go(firstUnfinished(), false));
  wake();
}
