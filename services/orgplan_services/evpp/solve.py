"""Chooses and combines the methods under one budget."""

import numpy as np

from orgplan_services.evpp.outcome import staffed_plan
from orgplan_services.evpp.plan import Plan
from orgplan_services.evpp.problem import Problem
from orgplan_services.evpp.retiming import polish
from orgplan_services.runtime.search import Search


def solve(problem: Problem, search: Search[Plan]) -> None:
    """Runs the projects that must run, each task as early and as fast as its links allow."""
    if problem.starting_plan is not None:
        search.offer_start(problem.starting_plan)
    links, duration = problem.links, problem.tasks.min_duration
    start = np.maximum(problem.earliest_start, problem.earliest_finish - duration)
    for link in np.argsort(np.argsort(problem.task_order)[links.successor]):
        before, after = links.predecessor[link], links.successor[link]
        gap = duration[before] * links.from_finish[link] - duration[after] * links.to_finish[link]
        start[after] = max(start[after], start[before] + gap + links.lag[link])
    plan = staffed_plan(problem, problem.projects.must_run, start, start + duration)
    search.offer(plan)
    search.offer(polish(problem, plan, search.budget))
