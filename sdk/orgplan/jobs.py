"""Between a job's messages and the requests, responses and errors that they wrap."""

from typing import Any

from google.protobuf.message import Message

from orgplan.errors import Code, InvalidInputError, OrgplanError, Violation
from orgplan.pipelines import PLANNERS, Planner, planner_of
from orgplan.rpc import Rpc
from orgplan.v1 import jobs_pb2 as pb

FINAL_STATES = frozenset({pb.JOB_STATE_SUCCEEDED, pb.JOB_STATE_FAILED, pb.JOB_STATE_CANCELLED})


def job_rpc(label: str) -> Rpc:
    """An RPC of jobs, batches or scenarios by its label, such as `JobService/Get`."""
    service, _, method = label.partition("/")
    return Rpc(pb.DESCRIPTOR.services_by_name[service].methods_by_name[method])


def field_of(planner: Planner) -> str:
    """The name under which a job holds this kind's or pipeline's request and response."""
    return planner.name.replace("-", "_")


def job_request(problem: Message, options: Any = None) -> pb.JobRequest:
    planner = planner_of(problem)
    return pb.JobRequest(**{field_of(planner): planner.rpc.request_type(problem=problem, options=options)})


def unwrap(message: pb.JobRequest | pb.JobResult | pb.JobServiceSubmitRequest) -> tuple[Planner, Any]:
    """The kind or pipeline, and its own request or response."""
    if (field := message.WhichOneof("kind")) is None:
        choices = ", ".join(map(field_of, PLANNERS.values()))
        raise InvalidInputError.at("", f"a job needs one of the fields {choices}")
    return PLANNERS[field.replace("_", "-")], getattr(message, field)


def error_message(error: OrgplanError) -> pb.JobError:
    violations = [
        pb.JobViolation(field=each.field, description=each.description) for each in error.violations
    ]
    return pb.JobError(code=error.code.name, message=error.message, violations=violations)


def error_from(message: pb.JobError) -> OrgplanError:
    if message.violations:
        return InvalidInputError(Violation(each.field, each.description) for each in message.violations)
    return OrgplanError(Code.__members__.get(message.code, Code.UNKNOWN), message.message)
