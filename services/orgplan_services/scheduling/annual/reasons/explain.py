"""A manager's reasons, from the other choices that the search tried."""

from collections.abc import Iterator, Sequence

import numpy as np

from orgplan.clock import Clock
from orgplan.v1 import pipelines_pb2 as pb
from orgplan.words import capitalised, counted, joined, number
from orgplan_services.runtime.arrays import Floats, Ints, total_by
from orgplan_services.scheduling.annual.data.plan import Plan
from orgplan_services.scheduling.annual.data.problem import Problem
from orgplan_services.scheduling.annual.evaluate import hire_counts
from orgplan_services.scheduling.annual.search.context import Schedule, SearchContext
from orgplan_services.scheduling.annual.search.multistart import Findings
from orgplan_services.scheduling.annual.search.windows import Windows

_PROJECTS_NAMED = 3


def when(problem: Problem, start: float, finish: float) -> str:
    """Such as `from 1 Mar to 26 Mar 2027`."""
    clock = Clock.of(problem.organisation)
    span = clock.span(start, finish)
    return f"{'from' if clock.dates else 'from time'} {span}" if " to " in span else f"on {span}"


def roughly(estimate: float) -> str:
    return number(float(f"{estimate:.3g}"))


def work_in_words(problem: Problem, work: float) -> str:
    clock = Clock.of(problem.organisation)
    return counted(clock.days(work), "person-day" if clock.dates else "person-period")


def explain(context: SearchContext, plan: Plan, profit: float, found: Findings) -> pb.AnnualPlan:
    """Only the fields that give reasons."""
    problem = context.problem
    own = Schedule(plan.selected, plan.times, hire_counts(problem, plan))
    if (own := found.choices.get(own.choice, own)).value == -np.inf:
        own = Schedule(own.selected, own.times, own.hires, profit, profit)
    others = [each for each in found.choices.values() if each.choice != own.choice]
    others.sort(key=lambda each: -each.profit)
    reasons = pb.AnnualPlan(
        open_positions=_positions(problem, plan, own, others),
        left_out=[_left_out(context, each, own, others) for each in np.flatnonzero(~plan.selected).tolist()],
    )
    if others:
        reasons.alternative.CopyFrom(_alternative(problem, own, others[0], profit))
    return reasons


def _differences(
    problem: Problem, own: Schedule, other: Schedule
) -> tuple[list[str], list[str], dict[str, int]]:
    ids, hires = problem.projects.ids, (other.hires - own.hires).sum(axis=1)
    return (
        [ids[each] for each in np.flatnonzero(other.selected & ~own.selected).tolist()],
        [ids[each] for each in np.flatnonzero(own.selected & ~other.selected).tolist()],
        {problem.skills.ids[each]: int(hires[each]) for each in np.flatnonzero(hires).tolist()},
    )


def _steps(added: Sequence[str], dropped: Sequence[str], hires: dict[str, int]) -> list[str]:
    steps = [
        f"{verb} {joined(names, most=3)}"
        for verb, names in (("adding", added), ("dropping", dropped))
        if names
    ]
    changes = [
        f"{abs(count)} {'more' if count > 0 else 'fewer'} in {skill}" for skill, count in hires.items()
    ]
    return [*steps, f"hiring {joined(changes, most=3)}"] if changes else steps


def _alternative(problem: Problem, own: Schedule, other: Schedule, profit: float) -> pb.AnnualPlanAlternative:
    (added, dropped, hires), loss = _differences(problem, own, other), own.profit - other.profit
    loss = max(loss, 0.0) if problem.earlier is None else loss
    effect = (
        f"gives up about {roughly(loss)}"
        if loss >= 0
        else f"gains about {roughly(-loss)}, but means more change"
    )
    return pb.AnnualPlanAlternative(
        profit=profit - loss,
        profit_given_up=loss,
        added_projects=added,
        dropped_projects=dropped,
        hire_changes=hires,
        description=f"{capitalised(joined(_steps(added, dropped, hires)))} {effect}.",
    )


def _positions(
    problem: Problem, plan: Plan, own: Schedule, others: Sequence[Schedule]
) -> Iterator[pb.AnnualPlanPosition]:
    for hire in problem.settled_hires:
        yield pb.AnnualPlanPosition(id=hire.id, description="This hire has started or is locked.")
    for hire in plan.hires:
        position, count = pb.AnnualPlanPosition(id=hire.id), own.hires[hire.skill].sum()
        skill = problem.skills.ids[hire.skill]
        fewer = next((each for each in others if each.hires[hire.skill].sum() < count), None)
        if count <= problem.skills.fewest_hires[hire.skill]:
            position.description = f"The problem asks for at least {counted(count, 'hire')} in {skill}."
        elif fewer is None:
            position.description = f"No plan with fewer hires in {skill} was found."
        else:
            added, dropped, hires = _differences(problem, own, fewer)
            position.net_earnings = max(0.0, own.profit - fewer.profit) / -hires.pop(skill)
            instead = f", which means {joined(steps)}" if (steps := _steps(added, dropped, hires)) else ""
            position.description = (
                f"Earns about {roughly(position.net_earnings)} more than they cost, "
                f"against the best plan found with fewer hires in {skill}{instead}."
            )
        yield position


def _left_out(
    context: SearchContext, project: int, own: Schedule, others: Sequence[Schedule]
) -> pb.AnnualPlanLeftOut:
    problem, name = context.problem, context.problem.projects.ids[project]
    row = pb.AnnualPlanLeftOut(project=name)
    best = max((each for each in others if each.selected[project]), key=lambda each: each.value, default=None)
    if not context.windows.possible[project]:
        row.description = f"{name} {why_impossible(context.problem, context.windows, project)}."
    elif best is None:
        row.description = f"No way was found to staff {name} beside the work that must be done."
    else:
        # The values hold the prices of change, which the revenue must also pay for.
        row.revenue_to_select = max(
            0.0, own.profit - best.profit if problem.earlier is None else own.value - best.value
        )
        added, dropped, hires = _differences(problem, own, best)
        steps = _steps([each for each in added if each != name], dropped, hires)
        means = f", by {joined(steps)}" if steps else ""
        row.description = f"About {roughly(row.revenue_to_select)} more revenue would bring {name} in{means}."
    return row


def why_impossible(problem: Problem, windows: Windows, project: int) -> str:
    """Follows the project's name."""
    projects, ids = problem.projects, problem.projects.ids
    if projects.barred[project]:
        return "is marked or locked as left out"
    if not windows.on_time[project]:
        events = slice(2 * projects.first_task[project], 2 * projects.first_task[project + 1])
        task = (events.start + int((windows.earliest - problem.tasks.upper)[events].argmax())) // 2
        clock, finish = Clock.of(problem.organisation), windows.earliest[2 * task + 1]
        limit = problem.tasks.upper[2 * task + 1]
        if finish <= limit:
            return "cannot keep its locked dates, or those of the projects that wait for it"
        return (
            f"cannot be on time with any number of people: {problem.tasks.ids[task]} cannot finish before "
            f"{clock.finish(finish)}, and must by {clock.finish(limit)}"
        )
    if len(blocked := np.flatnonzero(windows.brings[project] & (projects.barred | ~windows.on_time))):
        return f"requires {ids[blocked[0]]}, which {why_impossible(problem, windows, int(blocked[0]))}"
    if windows.clashes[project, project]:
        return "requires projects that exclude each other or it"
    return (
        f"cannot run beside {ids[np.flatnonzero(windows.clashes[project] & windows.must)[0]]}, which must run"
    )


def busiest_projects(problem: Problem, need: Ints, work: Floats) -> list[str]:
    by_project = total_by(problem.tasks.project[problem.needs.task[need]], work, len(problem.projects.ids))
    return [
        problem.projects.ids[each]
        for each in np.argsort(-by_project)[:_PROJECTS_NAMED]
        if by_project[each] > 0
    ]
