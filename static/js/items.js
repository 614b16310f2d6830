// A sheet's lists, such as a dish's ingredients. Only the items in use are shown, and a blank one after them.
// A value that goes with an item's name is entered as a guess, and marked so. The last replicate's readings are only offered.
"use strict";

const items = (() => {
  // Without accents, case or the ending of a plural.
  const plain = (name = "") => name.normalize("NFD").replace(/\p{M}/gu, "").trim().toLowerCase().replace(/e?s?$/, "");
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
    const [alike, above] = [index, index - 1].map((at) => form.elements[`${plan.key}.${at}.${plan.oftenAlike}`]);
    return { row, list, name, guessed, alike, above, controls: [...row.querySelectorAll("input")], guess: () => known.get(plain(name?.value)) };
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

  const button = (caption, onclick) => element("button", { type: "button", onclick }, caption);

  function offer(control, text, caption) {
    const unit = control.labels[0].querySelector(".unit").textContent;
    return button(`${caption}: ${text} ${unit}`, () => enter(control, text));
  }

  /** For an item that came from the last replicate. It can be dropped only while it holds no reading. */
  function recalledOffers({ list, name, guessed, controls }, recalled) {
    if (!controls.includes(name) || plain(name.value) !== plain(recalled[name.name])) return [];
    const readings = controls.filter((control) => control !== name && control !== guessed);
    const lacking = readings.filter((control) => !control.value && recalled[control.name]);
    const offers = lacking.map((control) => offer(control, recalled[control.name], list.dataset.recalled));
    const drop = () => controls.filter((control) => control.value).forEach((control) => enter(control, ""));
    return name.value && readings.every((control) => !control.value) ? [...offers, button(list.dataset.remove, drop)] : offers;
  }

  function alikeOffers({ list, alike, above, controls }) {
    const isWanted = controls.includes(alike) && !alike.value && above?.value;
    return isWanted ? [offer(alike, above.value, list.dataset.above)] : [];
  }

  function guessOffers({ list, guessed, guess }) {
    if (!guessed || !guess()) return [];
    if (!isSameNumber(guessed.value, guess())) return [offer(guessed, guess(), list.dataset.usual)];
    return [element("span", { className: "help" }, `${guessed.labels[0].firstChild.textContent.trim()}: ${list.dataset.guessed}`)];
  }

  /** Offers that have not changed are left alone, so that they can be clicked. */
  function describe(item, recalled) {
    const isNamedHere = !item.name || item.controls.includes(item.name);
    item.row.querySelector("[data-item-name]").textContent = isNamedHere || !item.name.value ? "" : `· ${item.name.value}`;
    const holder = item.row.querySelector("[data-offers]");
    const offers = item.controls[0].readOnly ? [] : [...recalledOffers(item, recalled), ...alikeOffers(item), ...guessOffers(item)];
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
