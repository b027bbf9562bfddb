// One job: its search while it runs, and then its report.

import { call, events, gatewayTime, request } from "./api.js";
import { returnToForm } from "./compose.js";
import { faultNotice, warningNotices } from "./findings.js";
import { attempt, byId, counted, element, number, setText } from "./page.js";
import { showReport } from "./report.js";
import { isFinished, objectiveOf, stateOf } from "./states.js";
import { calendarOf, submissionOf } from "./submissions.js";

const RETRY_MILLISECONDS = 1500;
const PASSING_ERRORS = ["UNAVAILABLE", "RESOURCE_EXHAUSTED"];

const heading = byId("job").querySelector("h1");

export async function showJob(id, signal) {
  reset("Job");
  const path = `v1/jobs/${id}`;
  const submission = submissionOf(id);
  byId("stop").onclick = () => attempt(() => call(`${path}:stop`, { json: {} }));
  byId("cancel").onclick = () => attempt(() => call(`${path}:cancel`, { json: {} }));

  const job = await watch(path, submission?.timeLimit, signal);
  if (byId("live").contains(document.activeElement)) heading.focus();
  byId("live").hidden = true;
  if (job.error?.violations.length && returnToForm(job, submission?.places)) return;
  const faults = job.error ? [faultNotice(job.error, submission?.places)] : [];
  byId("job-findings").replaceChildren(...faults, ...warningNotices(submission?.warnings));
  if (!job.result) return;
  const hasProjectFile = Boolean(job.result.evpp?.plan);
  await showReport((format) => fetchResult(job, format, signal), { hasProjectFile, signal });
}

export async function showScenarios(id, signal) {
  reset("Scenarios");
  const batch = await call(`v1/batches/${id}`, { signal });
  setText(heading, batch.name || "Scenarios");
  const unfinished = batch.queued + batch.running;
  setText(byId("state"), unfinished ? `${counted(unfinished, "scenario")} still to finish` : "Finished");
  await showReport((format) => request(`v1/scenarios/${id}:export?format=${format}`, { signal }), { signal });
}

function reset(title) {
  setText(heading, title);
  for (const id of ["state", "steps", "job-findings", "report"]) byId(id).replaceChildren();
  byId("live").hidden = byId("result").hidden = true;
}

/** Gives the finished job. It outlives a lost connection, as the job does. */
async function watch(path, timeLimit, signal) {
  let clock;
  try {
    for (;;) {
      try {
        for await (const job of events(`${path}:watch`, signal)) {
          setText(heading, job.name || `${job.kind} job`);
          setText(byId("state"), stateOf(job));
          if (isFinished(job)) return job;
          showProgress(job);
          if (job.start_time) clock ??= startClock(job, timeLimit);
        }
      } catch (error) {
        if (!PASSING_ERRORS.includes(error.code)) throw error;
        setText(byId("state"), `${error.message} Trying again…`);
      }
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  } finally {
    clearInterval(clock);
  }
}

function showProgress(job) {
  const { objective, bound, gap } = job.summary ?? {};
  const isFirst = byId("live").hidden;
  byId("live").hidden = false;
  if (isFirst) {
    setText(byId("time"), "–");
    byId("live").querySelector("progress").removeAttribute("value");
  }
  setText(byId("best-label"), job.step ? "Best in this step" : `Best ${objectiveOf(job.kind)}`);
  setText(byId("best"), number(objective));
  setText(byId("bound"), number(bound));
  setText(byId("gap"), gap === undefined ? "–" : gap >= 10 ? "over 1000%" : `${(100 * gap).toFixed(2)}%`);
  if (job.step && byId("steps").lastChild?.textContent !== job.step) {
    byId("steps").append(element("li", {}, job.step));
  }
}

/** News comes only with an improvement, so the time is counted here. */
function startClock(job, timeLimit) {
  return setInterval(() => {
    const seconds = Math.max(0, gatewayTime() - Date.parse(job.start_time)) / 1000;
    setText(byId("time"), `${Math.floor(seconds)} s${timeLimit ? ` of ${number(timeLimit)}` : ""}`);
    if (timeLimit) byId("live").querySelector("progress").value = Math.min(1, seconds / timeLimit);
  }, 200);
}

/** A job does not keep an imported project's calendar, so this browser's copy goes along with the plan. */
async function fetchResult(job, format, signal) {
  const calendar = calendarOf(job.id);
  if (!calendar || !job.result.evpp || !["html", "xml"].includes(format)) {
    return request(`v1/jobs/${job.id}:export?format=${format}`, { signal });
  }
  const { problem } = (await call(`v1/jobs/${job.id}?include_request=true`, { signal })).request.evpp;
  const json = { problem, reply: job.result.evpp, calendar };
  return request(`v1/files/evpp:write?format=${format}`, { json, signal });
}
