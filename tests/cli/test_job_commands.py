"""`orgplan jobs`, `orgplan batch` and `orgplan scenarios`, against the real dsm service."""

import json
import subprocess

import pytest

from orgplan.errors import InvalidInputError
from orgplan_cli.scenario_commands import read_sweep
from tests.gateway.jobs.cluster import cluster_on, wait_until_listening
from tests.support.servers import ORGPLAN, environment

# Finishing b sends a back half of the time, so b goes first and nothing is done twice.
PAIR = {
    "tasks": [{"id": "a", "duration": 4}, {"id": "b", "duration": 2}],
    "rework": [{"after": "b", "repeat": "a", "probability": 0.5}],
}
TURNED = """
scenarios:
  - name: turned
    changes:
      - {path: "rework[b,a]", set: {after: a, repeat: b, probability: 0.5}}
      - {path: "tasks[*].duration", multiply: 2}
  - name: broken
    changes:
      - {path: "tasks[a]", remove: true}
"""


@pytest.fixture(scope="module")
def url():
    with cluster_on("sqlite") as cluster:
        cluster.service("dsm")
        cluster.worker()
        gateway = cluster.gateway()
        wait_until_listening(gateway)
        yield gateway.url


@pytest.fixture
def orgplan(url, tmp_path):
    (tmp_path / "pair.json").write_text(json.dumps(PAIR))

    def run(*arguments, status=0, server=url, stdin=None):
        done = subprocess.run(
            [*ORGPLAN, *arguments],
            env=environment(server=server),
            cwd=tmp_path,
            input=stdin,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        return done

    return run


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def test_a_job_from_submission_to_deletion(orgplan, tmp_path):
    job_id = orgplan("jobs", "submit", "dsm", "pair.json", "--name", "[bold]\x1b[2J").stdout.strip()
    assert "Optimal: expected completion time 6" in orgplan("jobs", "watch", job_id, "-o", "plan.json").stdout
    reply = json.loads(orgplan("jobs", "fetch", job_id, "--json").stdout)
    assert reply == json.loads((tmp_path / "plan.json").read_text())
    assert reply["plan"]["sequence"] == ["b", "a"]
    listing = orgplan("jobs", "list", "--state", "succeeded").stdout
    assert all(text in listing for text in (job_id, "[bold]\\x1b[2J", "optimal"))
    orgplan("jobs", "delete", job_id)
    assert "There is no job" in orgplan("jobs", "fetch", job_id, status=2).stderr


def test_a_job_that_waits_can_be_cancelled(orgplan):
    job_id = orgplan("jobs", "submit", "evpp", "-", stdin="{}").stdout.strip()
    assert "`jobs watch` waits" in orgplan("jobs", "fetch", job_id, status=2).stderr
    assert orgplan("jobs", "cancel", job_id).stdout == "cancelled\n"
    assert "was cancelled" in orgplan("jobs", "stop", job_id, status=3).stderr


def test_a_fault_that_the_service_finds_is_placed_in_the_file(orgplan, tmp_path):
    (tmp_path / "bad.json").write_text('{"tasks": [{"id": "a", "duration": -1}]}')
    errors = orgplan("jobs", "submit", "dsm", "bad.json", "--wait", status=2).stderr
    assert "problem.tasks[0].duration" in errors
    assert "[bad.json]" in errors


def test_a_batch_of_json_lines_with_bad_members(orgplan):
    own = {"name": "own", "dsm": {"problem": PAIR, "options": {"method": "sept"}}}
    lines = [json.dumps(PAIR), "{", json.dumps(own), '{"problem": {"tasks": [{"id": ""}]}}']
    done = orgplan(
        "batch", "submit", "-", "--kind", "dsm", "--method", "septr", stdin="\n".join(lines), status=3
    )
    jobs = {job["name"]: job for job in json_lines(done.stdout)}
    assert [jobs[name]["result"]["dsm"]["summary"]["method"] for name in ("line 1", "own")] == [
        "septr",
        "sept",
    ]
    assert {jobs[name]["state"] for name in ("line 2", "line 4")} == {"JOB_STATE_FAILED"}
    assert "line 2 failed: not valid JSON" in done.stderr
    assert "4 members: 2 succeeded, 2 failed" in done.stderr
    fetched = orgplan("batch", "fetch", jobs["own"]["batch_id"]).stdout
    assert json_lines(fetched) == json_lines(done.stdout)


def test_a_batch_of_a_folder_in_several_formats(orgplan, tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    (folder / "one.json").write_text(json.dumps(PAIR))
    (folder / "two.yaml").write_text("tasks:\n  - {id: a, duration: 3}\n")
    (folder / ".hidden").write_text("ignored")
    batch_id = orgplan("batch", "submit", "in", "--kind", "dsm", "--detach").stdout.strip()
    assert orgplan("batch", "watch", batch_id, "-o", "out.jsonl").stdout == ""
    jobs = json_lines((tmp_path / "out.jsonl").read_text())
    assert {job["name"]: job["summary"]["objective"] for job in jobs} == {"one.json": 6, "two.yaml": 3}
    assert batch_id in orgplan("batch", "list").stdout


def test_scenarios_compare_alike_with_and_without_a_server(orgplan, tmp_path):
    (tmp_path / "turned.yaml").write_text(TURNED)
    command = (
        "scenarios",
        "dsm",
        "pair.json",
        "--changes",
        "turned.yaml",
        "--sweep",
        "tasks[a].duration=4:5:1",
    )
    here, there = (json.loads(orgplan(*command, "--json", **where).stdout) for where in ({"server": ""}, {}))
    batch_id = there["outcomes"][0]["job_id"].partition("-")[0]
    for outcome in there["outcomes"]:
        outcome["job_id"] = ""
    assert here == there
    assert [
        (each["name"], each.get("objective_change"), each["change_proved"]) for each in here["outcomes"]
    ] == [
        ("base", None, False),
        ("turned", 6, True),
        ("broken", None, False),
        ("duration = 4", 0, False),
        ("duration = 5", 1, True),
    ]
    assert "unknown task 'a'" in here["outcomes"][2]["reason"]
    assert [(each["path"], each["change"]) for each in here["differences"]] == [
        ("sequence[b].position", 1),
        ("sequence[a].position", -1),
    ]
    shown = orgplan("batch", "compare", batch_id, "-o", "comparison.xlsx").stdout
    assert all(text in shown for text in ("tasks[*].duration × 2", "sequence[b].position", "duration = 5"))
    assert (tmp_path / "comparison.xlsx").stat().st_size


def test_a_sweep_is_a_list_or_a_range():
    assert read_sweep("a[x=y].b=1, 2.5").path == "a[x=y].b"
    assert read_sweep("a=0.1:0.3:0.1").values == [0.1, 0.2, 0.3]
    assert read_sweep("a=3:0:-2").values == [3, 1]
    for text in ("1,2", "a=", "a=1,x", "a=1:2", "a=1:2:0", "a=2:1:1", "a=0:1e9:1", "a=nan:1:1", "a=snan"):
        with pytest.raises(InvalidInputError):
            read_sweep(text)
