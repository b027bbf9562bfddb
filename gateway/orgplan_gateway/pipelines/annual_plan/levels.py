"""Runs the four levels in turn."""

import asyncio

from orgplan.v1 import pipelines_pb2 as pb
from orgplan.v1.dsm_pb2 import DsmPlan, DsmServiceSolveRequest
from orgplan.v1.evpp_pb2 import EvppServiceSolveRequest
from orgplan.v1.qualification_pb2 import QualificationServiceSolveRequest
from orgplan.v1.scheduling_pb2 import SchedulingServiceSolveRequest
from orgplan_gateway.pipelines.annual_plan.organisation import completed
from orgplan_gateway.pipelines.annual_plan.portfolio import portfolio_problem
from orgplan_gateway.pipelines.annual_plan.reconciliation import reconcile, trained_profit
from orgplan_gateway.pipelines.annual_plan.rework import (
    missing_runs,
    order_problem,
    order_rows,
    with_rework_folded,
)
from orgplan_gateway.pipelines.annual_plan.staffing import open_positions, staffing_problem
from orgplan_gateway.pipelines.learning import training_problem
from orgplan_gateway.pipelines.steps import Steps, side_by_side

METHODS = ("default",)

# Shares of the time left when each level begins.
_ORDER_SHARE, _PORTFOLIO_SHARE, _STAFFING_SHARE, _GROWTH_SHARE = 0.15, 0.6, 0.3, 0.9
# More at once would overflow a service's queue.
_ORDERS_AT_ONCE = 8


async def run(problem: pb.AnnualPlanProblem, steps: Steps, plan: pb.AnnualPlan) -> float:
    organisation = completed(problem)
    await _order_tasks(organisation, steps, plan)

    choosing = EvppServiceSolveRequest(problem=portfolio_problem(organisation))
    portfolio = await steps.run("portfolio", choosing, share=_PORTFOLIO_SHARE, mirrors={"problem": "problem"})
    plan.portfolio.CopyFrom(portfolio.plan)
    plan.promised_profit = portfolio.summary.objective
    plan.open_positions.extend(open_positions(organisation, plan.portfolio))

    staffing = staffing_problem(organisation, plan.portfolio, plan.open_positions)
    naming = SchedulingServiceSolveRequest(problem=staffing)
    plan.staffing.CopyFrom((await steps.run("staffing", naming, share=_STAFFING_SHARE)).plan)
    reconcile(organisation, staffing, plan)

    learning = training_problem(
        staffing, plan.staffing, organisation.learning, organisation.targets, organisation.periods
    )
    growing = QualificationServiceSolveRequest(problem=learning)
    plan.growth.CopyFrom((await steps.run("growth", growing, share=_GROWTH_SHARE)).plan)
    plan.trained_profit = trained_profit(staffing, plan)
    return plan.staffed_profit


async def _order_tasks(organisation: pb.AnnualPlanProblem, steps: Steps, plan: pb.AnnualPlan) -> None:
    """Replaces each project that has rework by its folded form."""
    coupled = {index: project for index, project in enumerate(organisation.projects) if project.rework}
    slots = asyncio.Semaphore(_ORDERS_AT_ONCE)

    async def order(index: int) -> DsmPlan:
        request = DsmServiceSolveRequest(problem=order_problem(coupled[index]))
        mirrors = {
            "problem": f"problem.projects[{index}]",
            "problem.precedences": f"problem.projects[{index}].links",
        }
        step_id, share = f"order/{coupled[index].id}", _ORDER_SHARE / len(coupled)
        async with slots:
            response = await steps.run(step_id, request, share=share, mirrors=mirrors, lacks=missing_runs)
        ordered: DsmPlan = response.plan
        return ordered

    for project, ordered in zip(coupled.values(), await side_by_side(*map(order, coupled)), strict=True):
        plan.task_orders.extend(order_rows(project.id, ordered))
        project.CopyFrom(with_rework_folded(project, ordered))
