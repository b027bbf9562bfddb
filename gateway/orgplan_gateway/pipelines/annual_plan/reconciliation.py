"""The profit that the portfolio promised beside the profit with named people, and where they differ."""

from collections import Counter

from orgplan.v1 import pipelines_pb2 as pb
from orgplan.v1.scheduling_pb2 import SchedulingProblem
from orgplan_gateway.pipelines.learning import demand_by_skill, trained_cost


def reconcile(organisation: pb.AnnualPlanProblem, staffing: SchedulingProblem, plan: pb.AnnualPlan) -> None:
    """Fills in the plan's staffed profit and its explanation, from its portfolio and staffing."""
    skills = {skill.id: skill for skill in organisation.skills}
    revenue = sum(project.revenue for project in plan.portfolio.projects)
    hires = [skills[position.skill] for position in plan.open_positions]
    hire_salaries, hiring = sum(skill.salary for skill in hires), sum(skill.hiring_cost for skill in hires)
    counted_salaries = sum(skills[person.skill].salary for person in organisation.people)
    lines = {
        "revenue": (revenue, revenue),
        "salaries of today's staff": (
            -counted_salaries,
            -sum(person.salary for person in organisation.people),
        ),
        "salaries of new hires": (-hire_salaries, -hire_salaries),
        "hiring": (-hiring, -hiring),
        "overtime": (0, -plan.staffing.costs.overtime),
        "outsourcing": (0, -plan.staffing.costs.external),
    }
    for item, (promised, staffed) in lines.items():
        plan.reconciliation.add(item=item, promised=promised, staffed=staffed, difference=staffed - promised)
    plan.staffed_profit = sum(line.staffed for line in plan.reconciliation)
    plan.skills.extend(_skill_rows(organisation, staffing, plan))
    for position in plan.open_positions:
        loads = [load for load in plan.staffing.loads if load.person == position.id and load.regular_time > 0]
        position.load = sum(load.regular_time for load in loads) / organisation.periods
        if loads:
            position.first_period = min(load.period for load in loads)


def trained_profit(staffing: SchedulingProblem, plan: pb.AnnualPlan) -> float:
    """The staffed profit, with the growth plan's overtime and outsourcing in place of the staffing's."""
    salaried = SchedulingProblem(skills=staffing.skills, people=staffing.people)
    for person in salaried.people:
        person.regular_cost = 0
    costs = plan.staffing.costs
    return plan.staffed_profit + costs.overtime + costs.external - trained_cost(salaried, plan.growth)


def _skill_rows(
    organisation: pb.AnnualPlanProblem, staffing: SchedulingProblem, plan: pb.AnnualPlan
) -> list[pb.AnnualPlanSkill]:
    demand = demand_by_skill(staffing, plan.staffing)
    heads = Counter(person.skill for person in organisation.people)
    hires = Counter(position.skill for position in plan.open_positions)
    rows = {
        skill: pb.AnnualPlanSkill(skill=skill, people=heads[skill], hires=hires[skill], demand=sum(work))
        for skill, work in demand.items()
    }
    home = {person.id: person.skill for person in organisation.people}
    home |= {position.id: position.skill for position in plan.open_positions}
    people = {person.id: person for person in staffing.people}
    for booked in plan.staffing.assignments:
        row, person = rows[booked.skill], people[booked.person]
        if home[person.id] == booked.skill:
            row.own_work += booked.regular_work
        else:
            row.borrowed_work += booked.regular_work
        row.overtime_work += booked.overtime_work
        row.extra_cost += booked.overtime_work / person.efficiency[booked.skill] * person.overtime_cost
    prices = {skill.id: skill.external_cost for skill in staffing.skills}
    for bought in plan.staffing.outsourced:
        rows[bought.skill].external_work += bought.work
        rows[bought.skill].extra_cost += bought.work * prices[bought.skill]
    return list(rows.values())
