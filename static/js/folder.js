// Of a chosen folder, only the files that could hold a test are sent. Its photos and plots may be larger than any upload.
"use strict";

(() => {
  const folder = document.getElementById("folder");
  const { suffixes, wanted, readings, limit } = folder.dataset;
  const pathOf = (file) => file.webkitRelativePath || file.name;

  /** Beside a LEMS test's readings lie many tables that it worked out from them. They begin with the same name. */
  function needed(files) {
    const paths = new Set(files.map(pathOf));
    const stems = [...paths].filter((path) => path.includes(`_${readings}`)).map((path) => path.slice(0, path.lastIndexOf(readings)));
    const isWanted = new RegExp(wanted, "i");
    return files.filter((file) => {
      const path = pathOf(file);
      if (!suffixes.split(" ").some((suffix) => path.toLowerCase().endsWith(suffix))) return false;
      if (!/\.(csv|txt)$/i.test(path) || !stems.some((stem) => path.startsWith(stem))) return true;
      const rawLog = path.replace(/_RawData_[^/]+$/i, "_RawData.csv");
      return isWanted.test(file.name) && (rawLog === path || !paths.has(rawLog));
    });
  }

  folder.addEventListener("change", () => {
    const kept = needed([...folder.files]);
    // The server is told only each file's name, and tests of different years may share one.
    folder.form.elements.paths.value = JSON.stringify(kept.map(pathOf));
    const transfer = new DataTransfer();
    for (const file of kept) transfer.items.add(file);
    folder.files = transfer.files;
  });

  folder.form.addEventListener("change", () => {
    const chosen = [...folder.files, ...folder.form.elements.files.files];
    const fits = chosen.reduce((bytes, file) => bytes + file.size, 0) <= Number(limit);
    document.getElementById("too-large").hidden = fits;
    folder.form.querySelector("button.primary").disabled = !fits;
  });
})();
