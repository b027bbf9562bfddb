"""Who starts on what now, and the projection behind it."""

from collections import defaultdict
from collections.abc import Iterable

from orgplan.reports.charts import Bars, Row, Span, Tone
from orgplan.reports.page import Listing, Section, Story, Tile
from orgplan.reports.words import brief, counted, joined, number, signed
from orgplan.tables import Cell
from orgplan.v1 import dispatch_pb2 as pb

_RULES = {
    "fcfs": "first come, first served",
    "spt": "shortest work first",
    "slack": "least slack first",
    "critical-ratio": "critical ratio",
}


def story(problem: pb.DispatchProblem, plan: pb.DispatchPlan) -> Story:
    late = sum(each.lateness > 1e-9 for each in plan.projects)
    tiles = [Tile("Projects on time", f"{len(plan.projects) - late:,} of {len(plan.projects):,}")]
    if plan.rules:
        best = max(plan.rules, key=lambda rule: rule.profit)
        lead = sum(each.profit for each in plan.projects) - best.profit
        tiles.append(Tile("Against the best customary rule", signed(lead), _RULES.get(best.rule, best.rule)))
    decision = f"Work on {len(plan.assignments):,} of {counted(len(plan.projects), 'project')} this period"
    return Story(decision, tiles, [_now(problem, plan), _projection(plan), _choices(plan), _outcomes(plan)])


def _now(problem: pb.DispatchProblem, plan: pb.DispatchPlan) -> Section:
    first_types = {each.id: each.phases[0].task_type for each in problem.projects if each.phases}
    rows = [[each.resource, each.project, first_types.get(each.project, "")] for each in plan.assignments]
    return Section("This period", "", [Listing(["Who", "starts on", "Type of work"], rows)])


def _projection(plan: pb.DispatchPlan) -> Section:
    late = {each.project for each in plan.projects if each.lateness > 1e-9}
    spans = defaultdict(list)
    for work in plan.work:
        tone: Tone = "warm" if work.project in late else "soft"
        tip = f"{work.project}, phase {work.phase + 1}: {brief(work.start)} to {brief(work.finish)}"
        spans[work.resource].append(Span(work.start, work.finish, tone, tip, work.project))
    rows = [Row(resource, each) for resource, each in spans.items()]
    legend = {"soft": "a project that ends on time", "warm": "one that ends late"}
    lead = "Only the first step is a decision. The rest shows why, and is planned afresh next period."
    return Section("What would follow", lead, [Bars.fitted(rows, "periods from now", legend)])


def _choices(plan: pb.DispatchPlan) -> Section:
    own = sum(each.profit for each in plan.projects)
    rules = [
        Row(_RULES.get(each.rule, each.rule), [Span(0, each.profit, "muted")], note=number(each.profit))
        for each in sorted(plan.rules, key=lambda rule: -rule.profit)
    ]
    rows = [Row("this plan", [Span(0, own)], note=number(own), style="heading"), *rules] if rules else []
    others: list[list[Cell]] = [
        [each.rank, each.profit, each.proved, _differences(each.assignments, plan) or "this plan"]
        for each in plan.alternatives
    ]
    columns = ["Rank", "Profit per period", "Proved the most that it can earn", "How it differs"]
    table = Listing(columns, others, "Other ways to start")
    return Section("Against the alternatives", "", [Bars.fitted(rows, "profit per period"), table])


def _differences(assignments: Iterable[pb.DispatchAssignment], plan: pb.DispatchPlan) -> str:
    chosen = {each.resource: each.project for each in plan.assignments}
    other = {each.resource: each.project for each in assignments}
    changed = [resource for resource in chosen | other if chosen.get(resource) != other.get(resource)]
    return joined([f"{resource} on {other.get(resource, 'nothing')}" for resource in changed], most=4)


def _outcomes(plan: pb.DispatchPlan) -> Section:
    rows = [
        [each.project, each.finish, each.lateness or None, each.working_time, each.profit]
        for each in sorted(plan.projects, key=lambda each: each.finish)
    ]
    columns = ["Project", "Finish", "Late by", "Periods of work", "Profit per period"]
    return Section("How each project ends", "", [Listing(columns, rows)])
