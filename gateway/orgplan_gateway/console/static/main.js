// Shows the view that the address names, so that a job's page can be reloaded, bookmarked and shared.

import { setUpKey } from "./api.js";
import { setUpCompose } from "./compose.js";
import { showHistory } from "./history.js";
import { showJob, showScenarios } from "./job.js";
import { attempt, byId } from "./page.js";

const VIEWS = [
  { pattern: /^#\/jobs\/([\w-]+)$/, id: "job", show: showJob },
  { pattern: /^#\/scenarios\/([\w-]+)$/, id: "job", show: showScenarios },
  { pattern: /^#\/jobs$/, id: "history", show: showHistory },
  { pattern: /^/, id: "compose", show: () => {} },
];
let visit = new AbortController();

function navigate(event) {
  visit.abort();
  visit = new AbortController();
  const view = VIEWS.find(({ pattern }) => pattern.test(location.hash));
  for (const { id } of VIEWS) byId(id).hidden = id !== view.id;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === (location.hash || "#/") ? "page" : null;
  }
  attempt(() => view.show(...location.hash.match(view.pattern).slice(1), visit.signal));
  if (event) byId(view.id).querySelector("h1").focus();
}

setUpKey();
setUpCompose();
addEventListener("hashchange", navigate);
navigate();
