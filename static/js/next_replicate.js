// Starts the next replicate with or without a network.
//
// The device keeps the set's blank sheet and guided mode. If the server does not make the replicate at once, one of
// those is drawn in place of this page's content, at this page's address with `?started=KEY`. So no page has to be
// loaded, and a reload needs only the page that is cached already.
"use strict";

(() => {
  const SERVER_WAIT_MS = 2500;
  const GENERAL_PAUSE_MS = 10_000;
  const MOST_SETS = 12;
  const GUIDED = "guided/";

  const main = document.getElementById("main");
  const holder = main.querySelector("[data-next]");
  if (!holder) return;
  const set = JSON.parse(holder.dataset.next);
  const homeSheet = main.querySelector("[data-sheet]");
  const home = { path: location.pathname, html: main.innerHTML, width: main.className, title: document.title };
  const numbered = [...main.querySelectorAll("[data-replicates] a")].map((link) => ({ url: link.pathname.replace(GUIDED, ""), number: Number(link.text) }));
  // Only sheets are cached for a reload, and the set's own page is not one.
  const host = homeSheet ? home.path : set.generalUrl;
  const blanksKey = `${outbox.words.user}|${set.url}`;
  let blanks = null;
  let showing = null;
  let adding = false;
  let generalPause = null;

  const starts = () => outbox.starts().filter((start) => start.next === set.url);
  // A replicate that was made before this page was drawn is known to the page, unless it has been removed.
  const laterStarts = () => starts().filter((start) => !start.made || (start.number > set.last.number && start.at >= clock.drawnAt));
  const titleOf = (number) => set.title.replace("{n}", number);
  const modeShown = () => (document.getElementById("guided") ? GUIDED : "");

  async function fetchBlanks() {
    try {
      const response = await sending.request(set.url);
      if (!response.ok) return;
      blanks = { ...(await response.json()), at: clock.now() };
    } catch {
      return;
    }
    await device.pages("readwrite", (store) => {
      store.put(blanks, blanksKey);
      const [keys, values] = [store.getAllKeys(), store.getAll()];
      values.onsuccess = () => {
        const newestFirst = keys.result.map((key, index) => [key, values.result[index].at]).sort((a, b) => b[1] - a[1]);
        for (const [key] of newestFirst.slice(MOST_SETS)) if (!outbox.unmade().some(({ next }) => key.endsWith(next))) store.delete(key);
      };
    });
    document.documentElement.dataset.nextReady = "";
  }

  function renewBlanks() {
    if (blanks?.version === set.version || blanks?.at > clock.drawnAt) document.documentElement.dataset.nextReady = "";
    else if (set.editable || laterStarts().length) return fetchBlanks();
  }

  /** What the last replicate holds at each of `paths`, as this device knows it. */
  function lastTexts(paths) {
    const before = laterStarts().at(-1);
    const [url, drawn] = before ? [before.url, drawnOf(before)] : [set.last.url, set.last];
    const { values } = sheets.newest(url, drawn, before ? 0 : clock.drawnAt);
    return Object.fromEntries(paths.map((path) => [path, outbox.get(url, path)?.text ?? values[path] ?? ""]));
  }

  /** Its pots and containers, and whatever else the next one starts from. */
  function carried() {
    const texts = lastTexts(Object.keys(blanks.carried));
    return Object.fromEntries(Object.entries(blanks.carried).map(([path, name]) => [path, { name, text: texts[path] }]));
  }

  const drawnOf = (start) => ({
    revision: 0,
    values: Object.fromEntries(Object.entries(start.carried).map(([path, { text }]) => [path, text])),
    recalled: start.recalled,
  });

  /** `crypto.randomUUID` is not offered over plain HTTP. */
  function newKey() {
    const digit = () => crypto.getRandomValues(new Uint8Array(1))[0] % 16;
    return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => digit().toString(16));
  }

  function drawSwitch() {
    const nav = main.querySelector("[data-replicates]");
    const later = starts().filter((start) => (laterStarts().includes(start) || start.key === showing?.key) && !numbered.some(({ url }) => url === start.url));
    if (!nav || !(showing || later.length || nav.dataset.replicates)) return;
    const places = [...numbered, ...later].map(({ url, number }) => [outbox.addressOf(url, modeShown()), number, url]);
    if (nav.dataset.replicates === JSON.stringify(places)) return;
    nav.dataset.replicates = JSON.stringify(places);
    const links = places.map(([href, number, url]) => {
      const link = element("a", { href }, number);
      if (url === (showing?.url ?? home.path.replace(GUIDED, ""))) link.setAttribute("aria-current", "page");
      return link;
    });
    nav.replaceChildren(nav.firstElementChild, ...links);
  }

  /** The number is the server's to give, and differs from the one expected if someone else has added a replicate. */
  function name(start) {
    const title = titleOf(start.number);
    document.title = `${title} · ${set.label} · WBT Lab`;
    main.querySelector("[data-sheet]").dataset.label = start.label;
    main.querySelector("[data-unmade]").hidden = Boolean(start.made);
    for (const place of main.querySelectorAll("[data-replicate-title]")) place.textContent = title;
    for (const link of main.querySelectorAll("a[data-offline]")) link.href = outbox.addressOf(start.url, link.dataset.offline);
    for (const link of main.querySelectorAll("[data-once-made]")) link.hidden = !start.made;
  }

  function draw(start, mode) {
    const page = new DOMParser().parseFromString(blanks.pages[mode].replaceAll(set.key, start.key), "text/html").getElementById("main");
    page.querySelector("[data-sheet]").dataset.sheet = homeSheet?.getAttribute("action") === start.url ? homeSheet.dataset.sheet : JSON.stringify(drawnOf(start));
    main.className = page.className;
    main.replaceChildren(...page.childNodes);
    showing = { key: start.key, url: start.url, mode, made: start.made };
    name(start);
    sheets.tieAll({ drawnAt: 0 });
  }

  function drawHome() {
    showing = null;
    main.innerHTML = home.html;
    main.className = home.width;
    document.title = home.title;
    sheets.tieAll();
  }

  /** The start and the mode that an address stands for, if it is one of this device's. */
  function placeOf({ pathname, search }) {
    const query = new URLSearchParams(search);
    const start = starts().find(({ key, url }) => (query.has("started") ? key === query.get("started") : url === pathname.replace(GUIDED, "")));
    return start && blanks ? { start, mode: (query.has("started") ? query.has("guided") : pathname.endsWith(GUIDED)) ? GUIDED : "" } : null;
  }

  const isHome = ({ pathname, search }) => pathname === home.path && !new URLSearchParams(search).has("started");

  function followAddress() {
    const place = placeOf(location);
    if (isHome(location)) showing && drawHome();
    else if (!place) return location.reload();
    else if (place.start.key !== showing?.key || place.mode !== showing.mode) draw(place.start, place.mode);
    device.tell("wbt:changed");
  }

  function go(address) {
    history.pushState(null, "", address);
    followAddress();
    scrollTo(0, 0);
  }

  async function add(form) {
    const [key, mode] = [newKey(), modeShown()];
    const number = (laterStarts().at(-1) ?? set.last).number + 1;
    const url = set.replicateUrl.replace(set.key, key);
    const start = { key, url, number, next: set.url, host, label: `${set.label} · ${titleOf(number)}`, carried: carried(), recalled: lastTexts(blanks.recalled ?? []) };
    const current = () => starts().find((each) => each.key === key);
    await outbox.add(start);
    const sent = sending.flush().then(() => sending.link() === "saved" && !current()?.made && !current()?.refused && sending.flush());
    await Promise.race([sent, new Promise((done) => setTimeout(done, SERVER_WAIT_MS))]);
    if (current().made) return device.sync().then(() => location.assign(url + mode));
    if (current().refused) return outbox.discard([start]).then(() => form.submit());
    device.change((rows) => outbox.update(rows, [start], (now) => ({ ...now, shown: true })));
    go(outbox.addressOf(url, mode));
    adding = false;
  }

  function onSubmit(event) {
    if (!event.target.matches("[data-add-replicate]") || !blanks) return;
    event.preventDefault();
    if (adding) return;
    adding = true;
    add(event.target);
  }

  /** What can be drawn here is loaded from the server if it has it and answers. */
  async function onClick(event) {
    const link = event.target.closest("a[href]");
    if (!link || link.hash || event.ctrlKey || event.metaKey) return;
    const place = !isHome(link) && placeOf(link);
    const isCached = place && place.start.made && !place.start.shown && navigator.serviceWorker?.controller;
    if (isCached || (!place && !(showing && isHome(link)))) return;
    event.preventDefault();
    const isThere = (!place || place.start.made) && (await sending.probe(SERVER_WAIT_MS));
    if (!isThere) return go(link.href);
    await sending.flush();
    await device.sync();
    location.assign(link.href);
  }

  function onChanged() {
    const start = showing && starts().find(({ key }) => key === showing.key);
    if (showing && !start && !showing.made) return go(home.path);
    if (start?.made && !showing.made) {
      showing.made = true;
      history.replaceState(null, "", start.url + showing.mode);
      name(start);
      sheets.keepCopies();
      main.querySelector("[data-sheet]").dispatchEvent(new Event("wbt:made"));
    }
    drawSwitch();
  }

  /** An address with a key leads to the replicate itself once that is made, unless the server is out of reach. */
  function openStarted(query) {
    const place = placeOf(location);
    if (place && !(place.start.made && clock.isFresh)) followAddress();
    else location.replace(set.replicateUrl.replace(set.key, encodeURIComponent(query.get("started"))) + (query.has("guided") ? GUIDED : ""));
    main.hidden = !showing;
  }

  async function begin() {
    const query = new URLSearchParams(location.search);
    // Nobody must type into this page's own sheet, taking it for the one that was started.
    main.hidden = query.has("started");
    [blanks] = await Promise.all([device.pages("readonly", (store) => store.get(blanksKey)), device.ready]);
    const renewed = renewBlanks();
    if (query.has("started")) {
      if (!blanks) await renewed;
      openStarted(query);
    }
    drawSwitch();
  }

  document.addEventListener("submit", onSubmit, true);
  document.addEventListener("click", onClick, true);
  document.addEventListener("wbt:changed", onChanged);
  // The general information decides which rows a replicate's sheet has.
  document.addEventListener("wbt:saved", ({ detail }) => {
    if (detail.url !== set.generalUrl) return;
    clearTimeout(generalPause);
    generalPause = setTimeout(fetchBlanks, GENERAL_PAUSE_MS);
  });
  addEventListener("online", renewBlanks);
  addEventListener("popstate", followAddress);
  addEventListener("pageshow", () => (adding = false));
  begin();
})();
