// Lists work without this. It saves a press after choosing a protocol, and carries ticks along the links between pages.
"use strict";

document.querySelector("[data-submits]")?.addEventListener("change", ({ target }) => target.form.requestSubmit());

document.addEventListener("change", ({ target }) => {
  if (target.name !== "pick") return;
  const ticked = new FormData(target.form).getAll("pick");
  for (const link of document.querySelectorAll("[data-keeps-ticks] a")) {
    const address = new URL(link.href);
    address.searchParams.delete("pick");
    ticked.forEach((pick) => address.searchParams.append("pick", pick));
    link.href = address;
  }
});
