// A block of cells from a spreadsheet is spread over a grid. Outside a grid, a field takes the first value only.
// Either way, a note says what was left out and what was replaced, and offers to undo it.
"use strict";

(() => {
  const CELL = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/y;
  const BREAK = /[\t\r\n]/;
  const FIELDS = "[data-sheet] :is(input, select), input[data-kind], input[inputmode=decimal], input[type=number]";
  const MOST_NAMED = 12;
  const { words } = outbox;
  let last = null;

  /** Rows of cells, from the tab-separated text that spreadsheets copy. A quoted cell may hold tabs and line breaks. */
  function parse(copied) {
    const text = copied.replace(/\r\n?/g, "\n").replace(/\n$/, "");
    const rows = [[]];
    CELL.lastIndex = 0;
    for (;;) {
      const [, quoted, plain, end] = CELL.exec(text);
      rows.at(-1).push((plain ?? quoted.replaceAll('""', '"')).trim());
      if (!end) return rows;
      if (end === "\n") rows.push([]);
    }
  }

  function gridColumns(grid) {
    return [...(grid?.querySelectorAll(".column") ?? [])].map((column) =>
      [...column.querySelectorAll(":scope > :not(.head)")].map((place) => place.querySelector("input, select, textarea")),
    );
  }

  /** In a list, each item is a row. */
  function listColumns(list) {
    const rows = [...list.querySelectorAll("[data-item]")].map((item) => [...item.querySelectorAll("input")]);
    return rows[0].map((_, across) => rows.map((row) => row[across]));
  }

  /** The controls from `first` rightwards and downwards, by column. A place with no cell is null. */
  function columnsFrom(first) {
    const list = first.closest("[data-items]");
    const all = list ? listColumns(list) : gridColumns(first.closest(".grid"));
    const left = all.findIndex((column) => column.includes(first));
    return left < 0 ? [[first]] : all.slice(left).map((column) => column.slice(all[left].indexOf(first)));
  }

  /** What `control` is to hold for `text`, or undefined if it cannot. An input would drop a line break, and join two numbers. */
  function valueFor(control, text) {
    if (control.options) {
      const isMeant = (option) => [option.value, option.text].some((name) => name.toLowerCase() === text.toLowerCase());
      return [...control.options].find(isMeant)?.value;
    }
    const tooLong = control.maxLength > 0 && text.length > control.maxLength;
    const unreadable = control.type === "number" && Number.isNaN(Number(text));
    return tooLong || unreadable || (control.tagName === "INPUT" && BREAK.test(text)) ? undefined : text;
  }

  function enter(control, value) {
    if (control.type === "date" && value) {
      control.value = value;
      if (!control.value) control.type = "text";
    }
    control.value = value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function spread(first, rows) {
    const columns = columnsFrom(first);
    const outcome = { changes: [], pasted: 0, outside: [], locked: [], unfit: [] };
    const nameOf = (control) => (control.getAttribute("aria-label") ?? control.labels[0]?.textContent ?? "").trim();
    rows.forEach((row, down) =>
      row.forEach((text, across) => {
        const control = columns[across]?.[down];
        const quoted = `“${text.replace(/\s/g, (space) => (space === " " ? space : " ↵ ")).slice(0, 40)}”`;
        if (!control) return text && outcome.outside.push(quoted);
        if (control.readOnly || control.disabled) return text !== control.value && outcome.locked.push(`${nameOf(control)}: ${quoted}`);
        const [before, after] = [control.value, valueFor(control, text)];
        if (after === undefined) return outcome.unfit.push(`${nameOf(control)}: ${quoted}`);
        if (after) outcome.pasted++;
        if (after === before) return;
        outcome.changes.push({ control, before, after, name: nameOf(control) });
        enter(control, after);
      }),
    );
    outbox.flush();
    return outcome;
  }

  /** A cell that has been typed in since is left as it is. */
  function undo() {
    for (const { control, before } of last.changes) if (!last.retyped.has(control)) enter(control, before);
    outbox.flush();
    last.note.remove();
    last.first.focus();
    last = null;
  }

  function report(first, { changes, pasted, outside, locked, unfit }) {
    const replaced = changes.filter(({ before }) => before).map(({ name, before, after }) => `${name}: ${before} → ${after || words.blank}`);
    const line = (title, items) => {
      const more = items.length > MOST_NAMED ? `; +${items.length - MOST_NAMED}` : "";
      return items.length ? [element("div", {}, element("b", {}, title), ` ${items.slice(0, MOST_NAMED).join("; ")}${more}`)] : [];
    };
    const lines = [...line(words.pasteOutside, outside), ...line(words.pasteLocked, locked), ...line(words.pasteUnfit, unfit), ...line(words.pasteReplaced, replaced)];
    const note = element("div", { className: `notice pasted ${lines.length ? "warning" : ""}` }, element("div", {}, `${words.pasted} ${pasted}`), ...lines);
    note.setAttribute("role", "alert");
    if (changes.length) note.append(element("button", { type: "button", onclick: undo }, words.undoPaste));
    last?.note.remove();
    last = { first, changes, note, retyped: new Set() };
    (first.closest(".grid, .items, .fields") ?? first.closest(".field") ?? first).after(note);
    note.scrollIntoView({ block: "nearest" });
  }

  function receive(event, control, text) {
    if (!control?.matches?.(FIELDS) || !BREAK.test(text ?? "")) return;
    event.preventDefault();
    report(control, spread(control, parse(text)));
  }

  document.addEventListener("paste", (event) => receive(event, document.activeElement, event.clipboardData?.getData("text/plain")));
  document.addEventListener("drop", (event) => receive(event, event.target, event.dataTransfer?.getData("text/plain")));
  // The clipboard of a phone's keyboard types its text, and sends no paste event.
  document.addEventListener("beforeinput", (event) => event.data?.trim() && receive(event, event.target, event.data));
  document.addEventListener("input", ({ target }) => last?.retyped.add(target));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || !last?.changes.length || last.retyped.size || !last.note.isConnected) return;
    event.preventDefault();
    undo();
  });
})();
