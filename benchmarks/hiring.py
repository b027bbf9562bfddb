"""How many to employ to meet a deadline (resource availability cost), beside a plain CP-SAT model.

A folder of `.json` problems of that shape adds a table. Their best-known values are costs.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from ortools.sat.python import cp_model

from benchmarks.generators.rcpsp import hiring, project
from benchmarks.head_to_head import Result, by_evpp, comparison
from benchmarks.instances import Instance, read_folder
from orgplan.v1.evpp_pb2 import EvppProblem

SIZES = (30, 60, 120)
# The deadline, in critical paths.
SLACKS = (1.1, 1.3, 1.5)
SECONDS = 10.0


def run(instances: Path | None = None) -> Iterator[str]:
    if instances and (public := read_folder(instances, ".json")):
        yield _table("Public", public)
    yield _table(
        "Generated",
        (
            Instance(str(seed), hiring(project(size, seed), slack, seed))
            for size in SIZES
            for seed, slack in enumerate(SLACKS)
        ),
    )


def _table(origin: str, instances: Iterable[Instance]) -> str:
    groups = defaultdict(list)
    for instance in instances:
        groups[f"{len(instance.problem.projects[0].tasks)} tasks"].append(instance)
    source = f"{origin} problems of the cheapest whole staff that meets a deadline"
    return comparison(source, "cost", groups, {"evpp": _by_evpp, "CP-SAT": _by_cp_sat}, SECONDS)


def _by_evpp(problem: EvppProblem, seconds: float, threads: int) -> Result:
    return by_evpp(problem, seconds, threads, lambda response: -response.summary.objective)


def _by_cp_sat(problem: EvppProblem, seconds: float, threads: int) -> Result:
    model, (work,), horizon = cp_model.CpModel(), problem.projects, int(problem.horizon)
    runs, teams = {}, defaultdict(dict)
    for task in work.tasks:
        duration = int(task.efforts[0].curve[0].duration) if task.efforts else 0
        runs[task.id] = model.new_fixed_size_interval_var(
            model.new_int_var(0, horizon - duration, ""), duration, ""
        )
        for effort in task.efforts:
            teams[effort.skill][task.id] = int(effort.curve[0].headcount)
    for link in work.links:
        model.add(runs[link.predecessor].end_expr() <= runs[link.successor].start_expr())
    headcount = {
        skill: model.new_int_var(max(own.values()), sum(own.values()), "") for skill, own in teams.items()
    }
    for skill, own in teams.items():
        model.add_cumulative([runs[task] for task in own], list(own.values()), headcount[skill])
    model.minimize(sum(int(skill.salary) * headcount.get(skill.id, 0) for skill in problem.skills))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Result(
        solver.objective_value if found else float("inf"), status == cp_model.OPTIMAL, solver.wall_time
    )
