"""Calls a kind as its solver process would, without the process. Problems are dicts or messages."""

from functools import cache

from google.protobuf.message import Message

from orgplan.kinds import KINDS
from orgplan.messages import from_dict, to_dict
from orgplan_services.runtime.execution import execute
from orgplan_services.runtime.kind_service import load_service


@cache
def _warm_up(kind):
    load_service(KINDS[kind]).warm_up()


def call(kind, rpc, **fields):
    _warm_up(kind)
    plain = {name: to_dict(value) if isinstance(value, Message) else value for name, value in fields.items()}
    return execute(KINDS[kind], rpc, from_dict(plain, KINDS[kind].rpcs[rpc].request_type))


def solve(kind, problem, **options):
    return call(kind, "Solve", problem=problem, options={"threads": 1, **options})


def evaluate(kind, problem, plan):
    return call(kind, "Evaluate", problem=problem, plan=plan)
