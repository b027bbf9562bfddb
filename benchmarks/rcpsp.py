"""The EVPP service beside PyJobShop on resource-constrained project scheduling.

Set PSPLIB_DIR to a folder of .sm files to use those in place of generated problems, and RCPSP_SECONDS to
change the time limit.
"""

import os
from collections import defaultdict
from pathlib import Path
from statistics import mean

import pyjobshop

from benchmarks import harness
from benchmarks.generators import rcpsp
from orgplan import files
from orgplan.v1.common_pb2 import STATUS_OPTIMAL
from orgplan.v1.evpp_pb2 import EvppProblem
from orgplan_services.runtime.machine import available_cpus

SIZES = (30, 60, 120)
# Resource factor and resource strength, from the hard end of PSPLIB's ranges.
HARDNESS = ((0.5, 0.2), (0.75, 0.2), (1.0, 0.2), (0.75, 0.1), (1.0, 0.3))
SECONDS = 3.0
HEADERS = ("Tasks", "Problems", "Solver", "Mean makespan", "Above the better", "Shorter", "Proved", "Seconds")


def generated():
    for size in SIZES:
        for seed, (factor, strength) in enumerate(HARDNESS):
            yield rcpsp.project(size, seed, resource_factor=factor, resource_strength=strength)


def from_folder(folder):
    paths = sorted(Path(folder).rglob("*.sm"))
    if not paths:
        raise SystemExit(f"PSPLIB_DIR: {folder} holds no .sm file")
    return (files.read(EvppProblem, [path]).message for path in paths)


def by_evpp(problem, seconds, threads):
    """(makespan, whether it is proved, seconds)"""
    measured = harness.solve(problem, time_limit_seconds=seconds, threads=threads)
    makespan = round(measured.response.plan.projects[0].finish, 6)
    return makespan, measured.summary.status == STATUS_OPTIMAL, measured.seconds


def by_pyjobshop(problem, seconds, threads):
    """The model that PyJobShop's own PSPLIB reader builds, with its default settings."""
    model, (project,) = pyjobshop.Model(), problem.projects
    resources = {skill.id: model.add_renewable(capacity=int(skill.max_headcount)) for skill in problem.skills}
    job, tasks = model.add_job(), {}
    for task in project.tasks:
        tasks[task.id] = model.add_task(job=job)
        needs = {effort.skill: int(effort.curve[0].headcount) for effort in task.efforts}
        duration = int(task.efforts[0].curve[0].duration) if task.efforts else 0
        demands = [needs.get(skill, 0) for skill in resources]
        model.add_mode(tasks[task.id], list(resources.values()), duration, demands)
    for link in project.links:
        model.add_end_before_start(tasks[link.predecessor], tasks[link.successor])
    result = model.solve(time_limit=seconds, num_workers=threads, display=False)
    return result.objective, result.status == pyjobshop.SolveStatus.OPTIMAL, result.runtime


def rows(size, results):
    """`results` holds a pair for each problem: evpp's result and PyJobShop's."""
    for side, solver in enumerate(("evpp", "PyJobShop")):
        makespans, proofs, seconds = zip(*(pair[side] for pair in results), strict=True)
        pairs = list(zip(makespans, (pair[1 - side][0] for pair in results), strict=True))
        above = mean(max(own / rival - 1, 0) for own, rival in pairs)
        shorter = sum(own < rival for own, rival in pairs)
        figures = f"{mean(makespans):.1f}", f"{above:.2%}", shorter, sum(proofs), f"{mean(seconds):.1f}"
        yield size, len(results), solver, *figures


def run():
    folder, seconds = os.environ.get("PSPLIB_DIR"), float(os.environ.get("RCPSP_SECONDS", SECONDS))
    threads, results = available_cpus(), defaultdict(list)
    for problem in from_folder(folder) if folder else generated():
        size = sum(bool(task.efforts) for task in problem.projects[0].tasks)
        results[size].append([solver(problem, seconds, threads) for solver in (by_evpp, by_pyjobshop)])
    source = "PSPLIB files" if folder else "Generated problems with four scarce resources, in PSPLIB's manner"
    caption = (
        f"{source}. Each solver has {seconds:g} s and {threads} thread(s) for each problem. "
        '"Above the better" is the mean excess over the shorter of the two makespans, "Shorter" counts the '
        'problems won outright, and "Proved" those proved optimal. The seconds of evpp include its reasons.'
    )
    yield harness.table(
        caption, HEADERS, [row for size in sorted(results) for row in rows(size, results[size])]
    )
