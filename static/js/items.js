// A sheet's lists, such as a dish's ingredients. Only the items in use are shown, and a blank one after them.
// A value that goes with an item's name is entered as a guess, and marked so. The last replicate's readings are only offered.
"use strict";

const items = (() => {
  const plain = (name = "") => name.normalize("NFD").replace(/\p{M}/gu, "").trim().toLowerCase();
  const isSameNumber = (one, other) => one !== "" && Number(one.replace(",", ".")) === Number(other?.replace(",", "."));

  function enter(control, text) {
    control.value = text;
    for (const name of ["input", "change"]) control.dispatchEvent(new Event(name, { bubbles: true }));
  }

  /** One item, as one list shows it. Guided mode spreads an item's cells over several lists, so they are found by name. */
  function itemOf(form, list, plan, row, index) {
    const path = (field) => `${plan.key}.${index}.${field}`;
    const known = new Map((plan.known ?? []).map(([name, value]) => [plain(name), value]));
    const [name, guessed] = [plan.namedBy, plan.guessed].map((field) => field && form.elements[path(field)]);
    return { row, list, name, guessed, controls: [...row.querySelectorAll("input")], guess: () => known.get(plain(name?.value)) };
  }

  /** A guess follows its name. A value that someone typed stays. */
  function guessOnNaming({ name, guessed, guess }, key) {
    let before;
    name.setAttribute("list", `known-${key}`);
    name.addEventListener("focus", () => (before = guess()));
    name.addEventListener("change", () => {
      const isOurs = !guessed.value || isSameNumber(guessed.value, before);
      before = guess();
      if (isOurs && guessed.value !== (before ?? "")) enter(guessed, before ?? "");
    });
  }

  function offersOf({ list, name, guessed, controls, guess }, recalled) {
    const words = list.dataset;
    const label = (control) => control.labels[0].firstChild.textContent.trim();
    const offer = (control, text, caption) => {
      const unit = control.labels[0].querySelector(".unit").textContent;
      return element("button", { type: "button", onclick: () => enter(control, text) }, `${caption}: ${text} ${unit}`);
    };
    const isSameItem = !name || plain(name.value) === plain(recalled[name.name]);
    const lacking = controls.filter((control) => isSameItem && !control.value && recalled[control.name]);
    const offers = lacking.map((control) => offer(control, recalled[control.name], words.recalled));
    if (!guessed || !guess()) return offers;
    const isGuess = isSameNumber(guessed.value, guess());
    return [...offers, isGuess ? element("span", { className: "help" }, `${label(guessed)}: ${words.guessed}`) : offer(guessed, guess(), words.usual)];
  }

  /** Offers that have not changed are left alone, so that they can be clicked. */
  function describe(item, recalled) {
    const isNamedHere = !item.name || item.controls.includes(item.name);
    item.row.querySelector("[data-item-name]").textContent = isNamedHere || !item.name.value ? "" : `· ${item.name.value}`;
    const holder = item.row.querySelector("[data-offers]");
    const offers = item.controls[0].readOnly ? [] : offersOf(item, recalled);
    if (holder.textContent !== offers.map((offer) => offer.textContent).join("")) holder.replaceChildren(...offers);
  }

  /** Ties a form's lists. It gives the function that draws them afresh, for when values have changed without typing. */
  function tie(form, recalled = {}) {
    const lists = [...form.querySelectorAll("[data-items]")].map((list) => {
      const plan = JSON.parse(list.dataset.items);
      return { plan, rows: [...list.querySelectorAll("[data-item]")].map((row, index) => itemOf(form, list, plan, row, index)) };
    });
    const isInUse = ({ controls }) => controls.some((control) => control.value || control.getAttribute("aria-invalid") === "true");

    function show() {
      for (const { plan, rows } of lists) {
        const used = Math.max(...lists.filter((each) => each.plan.key === plan.key).map((each) => each.rows.map(isInUse).lastIndexOf(true) + 1));
        const shown = Math.max(1, used + Number(plan.grows && !rows[0].controls[0].readOnly));
        rows.forEach((item, index) => {
          item.row.hidden = index >= shown && !item.row.contains(document.activeElement);
          if (!item.row.hidden) describe(item, recalled);
        });
      }
    }

    for (const { plan, rows } of lists) for (const item of rows) if (item.guessed && !item.name.readOnly) guessOnNaming(item, plan.key);
    form.addEventListener("input", show);
    return show;
  }

  return { tie };
})();
