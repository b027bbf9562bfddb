// A job's state in words.

import { byId } from "./page.js";

const STATES = {
  JOB_STATE_QUEUED: "Waiting for a worker",
  JOB_STATE_RUNNING: "Solving",
  JOB_STATE_FAILED: "Failed",
  JOB_STATE_CANCELLED: "Cancelled",
};
const STATUSES = {
  STATUS_OPTIMAL: "Proved optimal",
  STATUS_FEASIBLE: "Plan found",
  STATUS_INFEASIBLE: "Proved impossible",
  STATUS_NO_PLAN_FOUND: "No plan found",
};

export const isFinished = (job) => !["JOB_STATE_QUEUED", "JOB_STATE_RUNNING"].includes(job.state);

export function stateOf(job) {
  if (isFinished(job)) return STATES[job.state] ?? STATUSES[job.summary?.status] ?? "Finished";
  if (job.waiting_for) return `Waiting: ${job.waiting_for}`;
  return job.stop_requested ? "Stopping" : STATES[job.state];
}

/** What a kind's value is called, such as "profit". The form lists every kind. */
export const objectiveOf = (kind) =>
  [...byId("compose").elements.kind].find((choice) => choice.value === kind)?.dataset.objective ?? "value";
