"""A real service process, with solvers that misbehave on cue, called through the generated stubs."""

import os
import signal
from contextlib import closing

import grpc
import psutil
import pytest
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from grpc_status import rpc_status

from orgplan.client import Client
from orgplan.errors import Code, OrgplanError
from orgplan.v1 import common_pb2 as pb
from orgplan.v1.dsm_pb2 import DsmProblem, DsmServiceSolveRequest
from orgplan.v1.dsm_pb2_grpc import DsmServiceStub
from tests.support.servers import eventually, server

PROBLEM = DsmProblem()
LONG = {"time_limit_seconds": 1000}


@pytest.fixture(scope="module")
def service():
    with server("scripted", queue_limit=1, solver_memory_mb=250) as started:
        yield started.wait_for()


@pytest.fixture
def dsm(service):
    with Client(service.url) as client:
        yield client.dsm
        assert client.dsm.solve(PROBLEM).summary.objective == 5, "the next request must not suffer"


@pytest.fixture
def channel(service):
    with grpc.insecure_channel(service.address) as opened:
        yield opened


def solvers_of(service):
    return psutil.Process(service.process.pid).children()


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def health_of(service):
    with grpc.insecure_channel(service.address) as channel:
        return (
            health_pb2_grpc.HealthStub(channel)
            .Check(health_pb2.HealthCheckRequest(), wait_for_ready=True)
            .status
        )


def test_solvers_share_their_servers_session_but_not_its_ctrl_c(service):
    solver = solvers_of(service)[0].pid
    assert (os.getsid(solver), os.getpgid(solver)) == (os.getsid(service.process.pid), solver)


def test_progress_streams_each_plan_and_only_the_last_message_has_a_stop_reason(dsm):
    *progress, final = dsm.stream_solve(PROBLEM)
    assert [each.summary.objective for each in progress[1:]] == [9, 7, 5]
    assert {(each.summary.bound, each.summary.stop_reason, each.HasField("plan")) for each in progress} == {
        (5, 0, False)
    }
    assert (final.summary.status, final.summary.stop_reason) == (pb.STATUS_OPTIMAL, pb.STOP_REASON_PROVED)
    assert final.plan.sequence == ["5"]


@pytest.mark.parametrize(
    ("method", "limit", "stop_reason", "restart"),
    [
        ("crash", 1000, pb.STOP_REASON_SOLVER_FAILED, "crash"),
        ("hog", 1000, pb.STOP_REASON_MEMORY_LIMIT, "memory"),
        ("deaf", 0.2, pb.STOP_REASON_TIME_LIMIT, "deadline"),
    ],
)
def test_a_lost_solver_still_gives_its_best_plan(service, dsm, method, limit, stop_reason, restart):
    before = service.metric("orgplan_solver_restarts_total", reason=restart)
    response = dsm.solve(PROBLEM, method=method, time_limit_seconds=limit)
    assert (response.summary.status, response.summary.stop_reason) == (pb.STATUS_FEASIBLE, stop_reason)
    assert (response.summary.objective, response.plan.sequence) == (9, ["9"])
    assert "best plan found before" in response.summary.warnings[0]
    eventually(lambda: service.metric("orgplan_solver_restarts_total", reason=restart) == before + 1)


def test_a_crash_before_any_plan_is_an_internal_error(dsm):
    with pytest.raises(OrgplanError, match="crashed") as raised:
        dsm.solve(PROBLEM, method="crash_at_once")
    assert raised.value.code == Code.INTERNAL


def test_a_bound_that_a_plan_contradicts_is_withdrawn(dsm):
    summary = dsm.solve(PROBLEM, method="lie").summary
    assert (summary.status, summary.objective, summary.HasField("bound")) == (pb.STATUS_FEASIBLE, 9, False)


@pytest.mark.parametrize(("method", "survives"), [("patient", True), ("deaf", False)])
def test_cancelling_frees_the_solver_and_kills_one_that_does_not_listen(service, dsm, method, survives):
    with closing(dsm.stream_solve(PROBLEM, method=method, **LONG)) as events:
        next(events)
        (solver,) = solvers_of(service)
    dsm.solve(PROBLEM)
    assert is_gone(solver) != survives


def test_a_full_queue_refuses_and_the_waiting_request_is_served(service, dsm, channel):
    with closing(dsm.stream_solve(PROBLEM, method="patient", **LONG)) as events:
        next(events)
        waiting = DsmServiceStub(channel).Solve.future(DsmServiceSolveRequest())
        eventually(lambda: service.metric("orgplan_solver_queue_depth") == 1)
        assert service.metric("orgplan_solver_queue_age_seconds") > 0
        with pytest.raises(OrgplanError) as raised:
            dsm.solve(PROBLEM)
        assert (raised.value.code, raised.value.retry_after_seconds) == (Code.RESOURCE_EXHAUSTED, 1)
        assert health_of(service) == health_pb2.HealthCheckResponse.SERVING
    assert waiting.result().summary.objective == 5


def test_a_caller_who_leaves_the_queue_frees_their_place(service, dsm, channel):
    with closing(dsm.stream_solve(PROBLEM, method="patient", **LONG)) as events:
        next(events)
        waiting = DsmServiceStub(channel).Solve.future(DsmServiceSolveRequest())
        eventually(lambda: service.metric("orgplan_solver_queue_depth") == 1)
        assert waiting.cancel()
        eventually(lambda: service.metric("orgplan_solver_queue_depth") == 0)


def test_bad_options_come_back_as_standard_field_violations(channel):
    request = DsmServiceSolveRequest(options={"time_limit_seconds": float("nan"), "method": "guess"})
    with pytest.raises(grpc.RpcError) as raised:
        DsmServiceStub(channel).Solve(request)
    assert raised.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    faults = error_details_pb2.BadRequest()
    rpc_status.from_call(raised.value).details[0].Unpack(faults)
    assert {each.field for each in faults.field_violations} == {
        "options.method",
        "options.time_limit_seconds",
    }


def test_a_thousand_faults_fit_a_plain_clients_trailers(channel):
    unknown_field = b"\xf8\x07\x01"
    request = DsmServiceSolveRequest(problem={"tasks": [{"id": str(index)} for index in range(900)]})
    for task in request.problem.tasks:
        task.MergeFromString(unknown_field)
    with pytest.raises(grpc.RpcError) as raised:
        DsmServiceStub(channel).Solve(request)
    assert raised.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert "problem.tasks[0]: unknown field number 127" in raised.value.details()


def test_messages_may_pass_the_usual_four_mebibytes(dsm):
    assert dsm.solve(DsmProblem(tasks=[{"id": "x" * 6_000_000}])).summary.objective == 5


def test_reflection_lists_the_service(channel):
    assert "orgplan.v1.DsmService" in ProtoReflectionDescriptorDatabase(channel).get_services()


def test_logs_carry_the_callers_request_id(service, channel):
    DsmServiceStub(channel).Solve(DsmServiceSolveRequest(), metadata=[("x-request-id", "order-66")])
    (line,) = eventually(lambda: [each for each in service.logs() if each.get("request_id") == "order-66"])
    assert (line["rpc"], line["code"], line["role"]) == ("DsmService/Solve", "OK", "dsm")


def test_health_follows_the_solvers_and_they_end_with_their_parent(tmp_path):
    hold, states = tmp_path / "hold", health_pb2.HealthCheckResponse
    hold.touch()
    with server("scripted", extra_environment={"SCRIPTED_HOLD_FILE": str(hold)}) as service:
        service.wait_for("/healthz")
        assert (health_of(service), service.answers("/readyz")) == (states.NOT_SERVING, False)
        hold.unlink()
        eventually(lambda: health_of(service) == states.SERVING)
        hold.touch()
        solvers_of(service)[0].kill()
        eventually(lambda: health_of(service) == states.NOT_SERVING)
        hold.unlink()
        (solver,) = solvers_of(service.wait_for())
        service.kill()
        eventually(lambda: is_gone(solver))


def test_a_service_whose_solver_cannot_start_exits(tmp_path):
    (tmp_path / "break").touch()
    with server("scripted", extra_environment={"SCRIPTED_BREAK_FILE": str(tmp_path / "break")}) as service:
        assert service.process.wait() == 1
        assert "scripted failure to start" in service.log_text()


def test_sigterm_drains_and_a_long_solve_returns_its_best_plan():
    with server("scripted", drain_seconds=0.3) as service, Client(service.wait_for().url) as client:
        events = client.dsm.stream_solve(PROBLEM, method="patient", **LONG)
        next(events)
        service.process.send_signal(signal.SIGTERM)
        *_, final = events
        assert (final.summary.objective, final.summary.stop_reason) == (8, pb.STOP_REASON_INTERRUPTED)
        assert service.process.wait() == 0
