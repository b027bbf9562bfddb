// The form for a new plan: a kind, its data and a time limit.

import { call, request } from "./api.js";
import { faultNotice, warningNotices } from "./findings.js";
import { attempt, byId, counted, notice, save } from "./page.js";
import { remember } from "./submissions.js";

const MAX_INPUT_BYTES = 128 * 2 ** 20;
const MAX_NAME_LENGTH = 200;

const form = byId("compose");
const kind = () => form.elements.kind.value;
let files = [];
let copying = Promise.resolve();
let reading = null; // The promise of what the gateway read from the files, or of null if it refused them.
let submitting = false;
let lastJobId = null;

export function setUpCompose() {
  byId("choose").onclick = () => byId("files").click();
  byId("files").onchange = ({ target }) => {
    choose([...target.files]);
    target.value = ""; // So that the same file can be chosen again once it is mended.
  };
  byId("use-example").onclick = () => {
    choose([]);
    byId("choose").focus();
  };
  byId("template").onclick = () => attempt(async () => save(await request(`v1/examples/${kind()}?format=xlsx`)));
  form.onchange = ({ target }) => target.name && read();
  form.onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  acceptDrops();
  read();
}

/** Shows a service's complaint beside the files, if they are still those of this job. */
export function returnToForm(job, places) {
  if (job.id !== lastJobId) return false;
  lastJobId = null;
  addEventListener("hashchange", () => showFault(job.error, places), { once: true });
  location.replace("#/");
  return true;
}

function acceptDrops() {
  const highlight = (on) => byId("drop").classList.toggle("over", on);
  document.ondragover = (event) => {
    event.preventDefault();
    highlight(true);
  };
  document.ondragleave = () => highlight(false);
  document.ondrop = (event) => {
    highlight(false);
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    location.hash = "#/";
    choose([...event.dataTransfer.files]);
  };
}

function choose(chosen) {
  files = chosen;
  copying = copiesOf(chosen);
  read();
}

/** A browser refuses to send a file that was saved again after it was chosen, so it sends copies. */
async function copiesOf(chosen) {
  if (chosen.reduce((sum, file) => sum + file.size, 0) > MAX_INPUT_BYTES) {
    throw new Error("The files exceed 128 MiB.");
  }
  const copy = async (file) => new File([await file.arrayBuffer()], file.name);
  return Promise.all(chosen.map(copy)).catch(() => {
    throw new Error("These files cannot be read. For a folder, choose the files in it.");
  });
}

function read() {
  lastJobId = null;
  byId("source").textContent = files.length ? fileNames() : "The built-in example, with invented data";
  byId("use-example").hidden = byId("read-options").hidden = !files.length;
  byId("findings").replaceChildren(...(files.length ? [notice("quiet", "Reading…")] : []));
  const mine = (reading = files.length ? upload().then(succeed, fail) : null);

  function succeed(input) {
    const done = notice("success", `Read ${counted(files.length, "file")} as a problem for ${kind()}`);
    if (reading === mine) byId("findings").replaceChildren(done, ...warningNotices(input.warnings));
    return input;
  }
  function fail(error) {
    if (reading === mine) byId("findings").replaceChildren(faultNotice(error));
    if (reading === mine && !error.violations?.length) reading = null; // Worth another try.
    return null;
  }
}

async function upload() {
  const options = [...byId("read-options").querySelectorAll("[name]")].filter((each) => each.value.trim());
  const query = new URLSearchParams(options.map((each) => [each.name, each.value.trim()]));
  const path = `v1/files/${kind()}:read?${query}`;
  const body = new FormData();
  for (const file of await copying) body.append("files", file);
  return call(path, { method: "POST", body });
}

async function submit() {
  if (submitting) return;
  submitting = true;
  const chosenKind = kind();
  const name = files.length ? [...fileNames()].slice(0, MAX_NAME_LENGTH).join("") : `${chosenKind} example`;
  try {
    if (files.length && !reading) read();
    const input = await (reading ?? call(`v1/examples/${chosenKind}`).then((problem) => ({ problem })));
    if (!input) return byId("findings").focus();
    const timeLimit = byId("time-limit").valueAsNumber;
    const solve = { problem: input.problem, options: { time_limit_seconds: timeLimit } };
    const job = await call("v1/jobs", { json: { [chosenKind.replaceAll("-", "_")]: solve, name } });
    remember(job.id, input, timeLimit);
    lastJobId = job.id;
    location.hash = `#/jobs/${job.id}`;
  } catch (error) {
    showFault(error);
  } finally {
    submitting = false;
  }
}

function showFault(error, places) {
  const findings = byId("findings");
  findings.replaceChildren(faultNotice(error, places), ...findings.querySelectorAll(".warning"));
  findings.focus();
}

const fileNames = () => files.map((file) => file.name).join(", ");
