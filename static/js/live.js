// Draws the results and findings beside a sheet, and marks the cells that they point to.
"use strict";

const live = (() => {
  const SIGNS = { error: "✕", departure: "⚑", warning: "⚠", missing: "…" };

  const findPanel = () => document.getElementById("live");

  function table({ columns, rows }) {
    const head = element("tr", {}, element("td"), ...columns.map((title) => element("th", { className: "n" }, title)));
    const body = rows.map(([label, unit, ...figures]) =>
      element(
        "tr",
        {},
        element("th", { scope: "row" }, `${label} `, element("span", { className: "unit" }, unit)),
        ...figures.map((figure) => element("td", { className: "n" }, figure)),
      ),
    );
    return element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
  }

  function finding({ severity, departure, message, places, more }) {
    const kind = departure ? "departure" : severity;
    const where = places.flatMap(({ label, path }) => [path ? element("a", { href: `#${path}` }, label) : label, "; "]);
    where.splice(-1, 1, more ? `; +${more}` : "");
    const title = element("b", {}, `${SIGNS[kind]} ${findPanel().dataset[kind]} `);
    return element("li", { className: kind }, title, message, element("div", { className: "quiet" }, ...where));
  }

  function draw({ tables, findings, figures, remarks = [] }) {
    for (const place of document.querySelectorAll("[data-shows]")) place.textContent = figures?.[place.dataset.shows] ?? "–";
    const panel = findPanel();
    if (!panel || !tables) return;
    const holder = panel.querySelector("[data-results]");
    const list = findings.length ? [element("ul", { className: "findings" }, ...findings.map(finding))] : [];
    const notes = remarks.map((remark) => element("p", { className: "help" }, remark));
    const parts = [...list, ...notes, ...tables.map(table)];
    holder.replaceChildren(...(parts.length ? parts : [holder.dataset.empty]));
    panel.classList.remove("stale");
  }

  function stale() {
    const panel = findPanel();
    if (!panel || panel.classList.contains("stale")) return;
    panel.classList.add("stale");
    panel.querySelector("[data-results]").prepend(element("p", { className: "notice warning" }, panel.dataset.stale));
    for (const place of document.querySelectorAll("[data-shows]")) place.textContent = "–";
  }

  function clashNote(edit) {
    const { theirs, mine, blank, clash } = outbox.words;
    const choose = (label, text, keepMine) =>
      element("button", { type: "button", onclick: () => outbox.resolve(edit, keepMine) }, `${label}: ${text || blank}`);
    return [clash, element("br"), choose(theirs, edit.theirs, false), choose(mine, edit.text, true)];
  }

  /** Each cell's message stands under it, or under its grid. A note that has not changed is left alone, so it can be clicked. */
  function mark(form, controls, marks) {
    const wanted = new Map([...form.querySelectorAll("[data-marks]")].map((holder) => [holder, []]));
    for (const control of controls) {
      const edit = outbox.get(form.getAttribute("action"), control.name);
      const clash = edit?.theirs !== undefined;
      const found = clash ? { severity: "error", message: edit.theirs } : marks[control.name];
      control.classList.toggle("doubtful", found?.severity === "warning");
      control.setAttribute("aria-invalid", found?.severity === "error");
      control.removeAttribute("aria-describedby");
      if (!found) continue;
      const name = control.hasAttribute("aria-label") ? `${control.getAttribute("aria-label")}: ` : "";
      const text = clash ? clashNote(edit) : [`${SIGNS[found.severity]} ${found.message}`];
      const note = element("p", { id: `note-${control.id}`, className: `mark ${found.severity}` }, name, ...text);
      control.setAttribute("aria-describedby", note.id);
      wanted.get(control.closest("[data-holds]").querySelector("[data-marks]")).push(note);
      if (found.severity === "error") control.closest("details")?.setAttribute("open", "");
    }
    for (const [holder, notes] of wanted) {
      if (holder.textContent !== notes.map((note) => note.textContent).join("") || holder.querySelector("p:not([id])")) holder.replaceChildren(...notes);
    }
  }

  return { draw, stale, mark };
})();
