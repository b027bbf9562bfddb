"""A schedule, and the learning that makes it cheaper."""

from orgplan.reports.page import Listing, Section, Story, Tile
from orgplan.reports.stories import qualification, scheduling
from orgplan.reports.words import number
from orgplan.tables import Cell
from orgplan.v1 import pipelines_pb2 as pb


def story(problem: pb.StaffAndTrainProblem, plan: pb.StaffAndTrainPlan) -> Story:
    tiles = [
        Tile("Without learning", number(first.schedule_cost), "at today's efficiencies")
        for first in plan.rounds[:1]
    ]
    rows: list[list[Cell]] = [
        [f"Round {each.round}", each.schedule_cost, each.trained_cost, each.chosen] for each in plan.rounds
    ]
    rounds = Listing(["", "Cost of the schedule", "Cost with learning", "Chosen"], rows)
    lead = "Each round schedules at the efficiencies that the round before it reached."
    sections = [
        scheduling.schedule_section(problem.projects, plan.schedule),
        *qualification.growth_sections(plan.training),
        scheduling.load_section(plan.schedule),
        scheduling.team_section(plan.schedule),
        Section("Rounds", lead, [rounds]),
    ]
    decision = f"Staff {scheduling.project_count(plan.schedule)} with people who learn"
    tiles += qualification.growth_tiles(plan.training)
    return Story(decision + qualification.targets_clause(plan.training), tiles, sections)
