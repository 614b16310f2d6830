// Keeps a copy of each sheet that was opened, so that it can be reloaded with the network down.
"use strict";

const SHEETS = "wbt-sheets";
const PATIENCE_MS = 6000;
const isSheet = (path) => /^\/(replicates\/[^/]+\/(guided\/)?|sets\/[^/]+\/general\/)$/.test(path);

// The first release's pages lack this script. They work, but do not show the readings that wait in IndexedDB.
const IN_EVERY_PAGE = "/static/js/device.js";

async function renewOldCopies() {
  const cache = await caches.open(SHEETS);
  for (const path of (await cache.keys()).map(({ url }) => new URL(url).pathname).filter(isSheet)) {
    const copy = await cache.match(path, { ignoreVary: true });
    if (!(await copy.text()).includes(IN_EVERY_PAGE)) await keep(path);
  }
}

// What could not be renewed at first, as when nobody was signed in, is tried again when a sheet is opened.
let renewing = null;
addEventListener("install", (event) => event.waitUntil(renewOldCopies().catch(() => {}).then(() => skipWaiting())));
addEventListener("message", (event) => event.waitUntil((renewing ??= renewOldCopies().catch(() => {}))));
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

async function keep(path) {
  const response = await fetch(path);
  if (!response.ok || response.redirected) return;
  const cache = await caches.open(SHEETS);
  const html = await response.text();
  for (const [, asset] of html.matchAll(/"(\/static\/[^"]+)"/g)) if (!(await cache.match(asset, { ignoreVary: true }))) await cache.add(asset);
  // The copy is plain text, however it travelled.
  const headers = [...response.headers].filter(([name]) => !["content-encoding", "content-length"].includes(name));
  await cache.put(path, new Response(html.replace("<html ", "<html data-cached "), { headers }));
}

addEventListener("message", (event) => event.waitUntil(Promise.allSettled([...new Set(event.data)].filter(isSheet).map(keep))));

async function sheet(request, path) {
  const copy = await caches.match(path, { ignoreVary: true });
  if (!copy) return fetch(request);
  const fresh = fetch(request).then((response) => (response.status >= 500 ? copy : response), () => copy);
  return Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, copy))]);
}

addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname;
  if (request.method !== "GET") return;
  if (request.mode === "navigate" && isSheet(path)) event.respondWith(sheet(request, path));
  else if (path.startsWith("/static/")) event.respondWith(caches.match(request, { ignoreVary: true }).then((copy) => copy ?? fetch(request)));
});
