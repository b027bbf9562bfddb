"""All of `orgplan up` is killed in the middle of a pipeline, on both stores."""

from contextlib import suppress

import psutil
import pytest

from orgplan.client import Client
from orgplan.examples import example
from orgplan.v1 import jobs_pb2 as pb
from tests.gateway.jobs.cluster import STORES, cluster_on
from tests.support.servers import eventually, orgplan_up

OPTIONS = {"time_limit_seconds": 10_000, "iteration_limit": 1, "relative_gap": 0.5}


def solver_of(up, service):
    [server] = [child for child in psutil.Process(up.pid).children() if child.cmdline()[-1] == service]
    [solver] = server.children()
    return solver


def kill_everything(up):
    parent = psutil.Process(up.pid)
    for process in [parent, *parent.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()


@pytest.mark.parametrize("store", STORES)
def test_a_pipeline_resumes_after_its_last_finished_step(store):
    problem = example("staff-and-train")
    problem.max_rounds = 1
    del problem.projects.projects[1:], problem.targets[:]
    with cluster_on(store) as cluster:
        settings = {"database_url": cluster.store.get("database_url", ""), "worker_expiry_seconds": 2}
        with orgplan_up(cluster.folder, **settings) as up, Client(up.url) as client:
            finished = client.jobs.wait(client.jobs.submit(example("dsm"), method="septr").id)
            solver_of(up, "qualification").suspend()  # Holds the second step.
            job = client.jobs.submit(problem, **OPTIONS)
            [(first_step,)] = eventually(
                lambda: cluster.sql("SELECT data FROM orgplan_job_parts WHERE name LIKE 'step/%'")
            )
            just_accepted = client.jobs.submit(example("dsm"), method="septr")
            kill_everything(up)

        with orgplan_up(cluster.folder, **settings) as up, Client(up.grpc_url) as client:
            assert client.jobs.get(finished.id) == finished
            assert client.jobs.result(just_accepted.id).plan.sequence == finished.result.dsm.plan.sequence
            job = client.jobs.wait(job.id)
    response = job.result.staff_and_train
    assert (job.state, job.attempts, len(response.steps)) == (pb.JOB_STATE_SUCCEEDED, 2, 2)
    assert response.plan.training.assignments, response.summary
    # With its timings, which no second run would repeat.
    assert response.steps[0] == type(response.steps[0]).FromString(first_step)
