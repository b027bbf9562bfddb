"""The commands that make and score plans."""

from pathlib import Path
from typing import Annotated

import typer

from orgplan.errors import InvalidInputError
from orgplan.files import ReadOptions
from orgplan.kinds import kind_named
from orgplan.pipelines import pipeline_named
from orgplan_cli.answering import call_kind, call_pipeline
from orgplan_cli.display import show_evaluation, show_tables
from orgplan_cli.flags import InputFiles, KindName, OutputFlags, PipelineName, SearchFlags, ServerFlags
from orgplan_cli.inputs import load, locating
from orgplan_cli.outputs import check_outputs, deliver, deliver_solution
from orgplan_cli.terminal import EXIT_NO_PLAN


def solve(
    name: KindName,
    sources: InputFiles,
    search: SearchFlags,
    output: OutputFlags,
    remote: ServerFlags,
    reading: ReadOptions,
    start: Annotated[Path | None, typer.Option(help="An earlier plan to start from.")] = None,
) -> None:
    """Solve a problem. Needs no server; Ctrl-C gives the best plan so far."""
    kind = kind_named(name)
    check_outputs(output, kind.rpc.response_type)
    problem = load(kind.problem_type, sources, reading)
    if start is not None:
        problem.message.starting_plan.CopyFrom(load(kind.plan_type, [start], reading).message)
    request = kind.rpc.request_type(problem=problem.message, options=search.options())
    with locating(problem):
        response = call_kind(kind, "Solve", request, remote)
    deliver_solution(kind.objective, response, output, problem)


def evaluate(
    name: KindName,
    sources: InputFiles,
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan, or a solve's whole reply.")],
    output: OutputFlags,
    remote: ServerFlags,
    reading: ReadOptions,
) -> None:
    """Score a plan of your own and list the rules that it breaks; if any, exit with status 3."""
    kind = kind_named(name)
    rpc = kind.rpcs["Evaluate"]
    check_outputs(output, rpc.response_type)
    problem, plan = load(kind.problem_type, sources, reading), load(kind.plan_type, [plan_file], reading)
    with locating(problem, plan):
        response = call_kind(
            kind, rpc.name, rpc.request_type(problem=problem.message, plan=plan.message), remote
        )
    deliver(response, output, lambda: show_evaluation(kind.objective, response.evaluation), problem)
    if not response.evaluation.feasible:
        raise typer.Exit(EXIT_NO_PLAN)


def run(
    name: PipelineName,
    sources: InputFiles,
    search: SearchFlags,
    output: OutputFlags,
    remote: ServerFlags,
    reading: ReadOptions,
) -> None:
    """Run a pipeline, whose steps share the time limit. Needs no server."""
    pipeline = pipeline_named(name)
    check_outputs(output, pipeline.rpc.response_type)
    problem = load(pipeline.problem_type, sources, reading)
    request = pipeline.rpc.request_type(problem=problem.message, options=search.options())
    with locating(problem):
        response = call_pipeline(pipeline, request, remote)
    deliver_solution(pipeline.objective, response, output, problem)


def call(
    name: KindName,
    rpc_name: Annotated[
        str, typer.Argument(metavar="RPC", help="As the kind's page names it, such as Simulate.")
    ],
    source: Annotated[Path, typer.Argument(metavar="REQUEST", help="A file that holds the RPC's request.")],
    output: OutputFlags,
    remote: ServerFlags,
    reading: ReadOptions,
) -> None:
    """Call another of a kind's RPCs, such as a simulation or a forecast."""
    kind = kind_named(name)
    rpcs = {rpc.name.lower(): rpc for rpc in kind.rpcs.values() if not rpc.streams}
    if (rpc := rpcs.get(rpc_name.replace("-", "").lower())) is None:
        choices = ", ".join(each.name for each in rpcs.values())
        raise InvalidInputError.at("rpc", f"{kind.name} has no RPC {rpc_name!r}; choose from {choices}")
    check_outputs(output, rpc.response_type)
    request = load(rpc.request_type, [source], reading)
    with locating(request):
        response = call_kind(kind, rpc.name, request.message, remote)
    deliver(response, output, lambda: show_tables(response))


COMMANDS = (solve, evaluate, run, call)
