// Past jobs and scenario comparisons, newest first.

import { call, request } from "./api.js";
import { attempt, byId, counted, element, number } from "./page.js";
import { isFinished, objectiveOf, stateOf } from "./states.js";
import { forget } from "./submissions.js";

const PAGE_SIZE = 25;

export async function showHistory(signal) {
  for (const id of ["jobs", "scenarios"]) byId(id).replaceChildren();
  for (const id of ["no-jobs", "older", "scenarios-title"]) byId(id).hidden = true;
  await addJobs("", signal);
  const { batches } = await call("v1/batches", { signal });
  const rows = batches.filter((batch) => batch.has_scenarios).map(scenariosRow);
  byId("scenarios").replaceChildren(...rows);
  byId("scenarios-title").hidden = !rows.length;
}

async function addJobs(token, signal) {
  const query = new URLSearchParams({ page_size: PAGE_SIZE, page_token: token });
  byId("older").onclick = null;
  const { jobs, next_page_token: next } = await call(`v1/jobs?${query}`, { signal });
  const rows = jobs.map(jobRow);
  byId("jobs").append(...rows);
  if (token) rows[0]?.querySelector("a").focus();
  byId("no-jobs").hidden = byId("jobs").children.length > 0;
  byId("older").hidden = !next;
  byId("older").onclick = () => attempt(() => addJobs(next, signal));
}

function jobRow(job) {
  const name = job.name || `${job.kind} job`;
  const value = isFinished(job) ? job.summary?.objective : undefined;
  const outcome = value === undefined ? "" : `${objectiveOf(job.kind)} ${number(value)}`;
  const item = row(`#/jobs/${job.id}`, name, `${job.kind} · ${when(job)}`, stateOf(job), outcome);
  const remove = element("button", { className: "link", type: "button", ariaLabel: `Delete ${name}` }, "Delete");
  remove.onclick = () =>
    confirm(`Delete “${name}” and its plan for good?`) &&
    attempt(async () => {
      await request(`v1/jobs/${job.id}`, { method: "DELETE" });
      forget(job.id);
      (item.nextSibling?.querySelector("a") ?? byId("history").querySelector("h1")).focus();
      item.remove();
    });
  item.append(remove);
  return item;
}

function scenariosRow(batch) {
  const state = batch.finished ? "Finished" : "Solving";
  const size = `${counted(batch.size - 1, "scenario")} and the base`;
  return row(`#/scenarios/${batch.id}`, batch.name || "Scenarios", when(batch), state, size);
}

function row(href, name, detail, state, outcome) {
  const title = element("div", {}, element("a", { href }, name), element("small", {}, detail));
  return element("li", {}, title, element("div", {}, state, element("small", {}, outcome)));
}

const when = ({ create_time }) =>
  new Date(create_time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
