"""Single runs of either annealer, from scratch or reheated from the best plan, each ending in a polish."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from orgplan_services.evpp.data.outcome import restaffed
from orgplan_services.evpp.data.plan import Plan
from orgplan_services.evpp.methods.annealing import list_search, timeline_search, tuning
from orgplan_services.evpp.methods.annealing.activity_list import ActivityList
from orgplan_services.evpp.methods.annealing.construction import (
    closest_activity_list,
    hasty_activity_list,
    spread_activity_list,
    staffed_activity_list,
)
from orgplan_services.evpp.methods.annealing.context import SearchContext
from orgplan_services.evpp.methods.annealing.pacing import part_of
from orgplan_services.evpp.methods.annealing.perturbation import (
    earlier_finishes,
    perturb,
)
from orgplan_services.evpp.methods.annealing.reduced_profits import project_margins
from orgplan_services.evpp.methods.annealing.repair import made_punctual
from orgplan_services.evpp.methods.annealing.timeline_search import RoughPlan
from orgplan_services.evpp.methods.timing.resource_flows import hold_cliques
from orgplan_services.evpp.methods.timing.retiming import polish, profit_of, retime
from orgplan_services.runtime.arrays import Bools
from orgplan_services.runtime.budget import Budget


@dataclass
class Attempt:
    """Keeps the best plan that it finds and passes each better one to `report`.

    `effort` is for annealing; the linear programs that follow may use the rest of `budget`.
    A fresh attempt keeps to `selection`, if there is one. If it `aims_early`, a few projects must
    finish before their revenue falls. Without `polishing`, it ends with the annealing.
    """

    context: SearchContext
    budget: Budget
    effort: float
    random: np.random.Generator
    report: Callable[[Plan], object] = lambda _: None
    selection: Bools | None = None
    aims_early: bool = False
    polishing: bool = True
    best: Plan | None = None
    profit: float = -math.inf
    hot: float | None = None

    def fresh_list(self) -> None:
        """Heat drives out projects that pay only in a tight plan, so a given selection holds until cold."""
        context, random = self._held(), self.random
        count = math.ceil(random.uniform(*tuning.FIRST_SELECTION) * len(context.undecided))
        selected = context.selection_with(random.permutation(context.undecided)[:count])
        starts = [
            staffed_activity_list(context, selected, random.uniform(*tuning.LIST_STAFFING)),
            hasty_activity_list(context, context.fewest_projects, cutting_corners=True),
        ]
        if self.aims_early:
            due = earlier_finishes(context, context.problem.projects.deadline, random)
            context = context.with_due_times(due) if np.isfinite(due).any() else context
        activity_list = next((start for start in starts if context.score(start)[1] < math.inf), starts[0])
        hot_share = 1.0 if context is self.context else tuning.HELD_SHARE
        # The usual heat is more reliable where it fits; runs that find their own cover the other cases.
        usual = (
            self.effort > list_search.ample_effort(context) / 2 and random.random() < tuning.USUAL_HEAT_RATE
        )
        heat = random.uniform(*tuning.USUAL_HEAT) * context.temperature_scale if usual else None
        run = list_search.anneal(
            context, activity_list, part_of(self.budget, hot_share * self.effort), random, heat
        )
        self.hot = run.hot
        if context is not self.context:
            rest = part_of(self.budget, (1 - hot_share) * self.effort)
            run = list_search.anneal(self.context, run.best, rest, random, tuning.RELEASED_HEAT * run.hot)
        self.finish(run)

    def _held(self) -> SearchContext:
        if self.selection is None:
            return self.context
        return self.context.with_selection(np.ones_like(self.selection), self.selection)

    def warm_list(
        self, activity_list: ActivityList, temperature: float, held: SearchContext | None = None
    ) -> None:
        """A decision that `held` fixes gets a part of the run to prove its worth."""
        effort = self.effort
        if held is not None:
            run = list_search.anneal(
                held,
                activity_list,
                part_of(self.budget, tuning.WARM_HELD_SHARE * effort),
                self.random,
                temperature,
            )
            activity_list, temperature = run.best, tuning.WARM_RELEASED_HEAT * temperature
            effort *= 1 - tuning.WARM_HELD_SHARE
        self.finish(
            list_search.anneal(
                self.context, activity_list, part_of(self.budget, effort), self.random, temperature
            )
        )

    def finish(self, run: list_search.ListRun) -> None:
        best = self.context.plan_of(run.best)
        self.keep(best)
        self.polish(best)
        if tuning.POLISH_LAST_FROM * self.context.retiming.effort < self.effort:
            self.polish(self.context.plan_of(run.last))

    def fresh_timeline(self) -> None:
        context = self._held()
        self._timeline(
            context, spread_activity_list(context, context.model.projects["may_run"], self.random), 0.0
        )

    def fresh_hybrid(self) -> None:
        self.hybrid(Attempt.fresh_timeline)

    def hybrid(self, timeline: Callable[["Attempt"], None]) -> None:
        """The timeline annealer finds the staff and the rough order, and a cool list run packs them."""
        effort, self.effort = self.effort, tuning.HYBRID_TIMELINE_SHARE * self.effort
        timeline(self)
        self.effort = (1 - tuning.HYBRID_TIMELINE_SHARE) * effort
        if self.best is None or (activity_list := closest_activity_list(self.context, self.best)) is None:
            self.fresh_list()
        else:
            self.warm_list(activity_list, tuning.HYBRID_HEAT * self.context.temperature_scale)

    def warm_timeline(self, plan: Plan) -> None:
        self._timeline(
            self.context,
            self.context.activity_list_of(plan, waiting=True),
            self.random.uniform(*tuning.TIMELINE_REHEATING),
        )

    def reselecting_timeline(self, plan: Plan) -> None:
        """Brings in projects that look worth their multipliers and drops those that do not, then reheats."""
        context, random = self.context, self.random
        margins = project_margins(
            context, plan, part_of(self.budget, tuning.MARGIN_SHARE * self.effort), random
        )
        # Margins are hopeful: they ignore the crowding that a project causes.
        gain = np.where(
            plan.selected,
            -margins,
            margins - random.uniform(*tuning.MARGIN_DOUBT) * context.local_temperature_scale,
        )
        selected = plan.selected
        for project in context.undecided[gain[context.undecided] > 0].tolist():
            changed = context.reselected(selected, project, not plan.selected[project])
            selected = selected if changed is None else changed
        self.selection, self.effort = selected, (1 - tuning.MARGIN_SHARE) * self.effort
        activity_list = context.activity_list_of(plan, waiting=True)._replace(selected=selected)
        self._timeline(self._held(), activity_list, random.uniform(*tuning.TIMELINE_REHEATING) / 2)

    def _timeline(self, context: SearchContext, activity_list: ActivityList, begin: float) -> None:
        rough = timeline_search.anneal(
            context, activity_list, part_of(self.budget, self.effort), self.random, begin
        )
        if rough is None:
            return
        relaxed_start = restaffed(context.problem, rough.plan)
        fits = self.keep(relaxed_start)
        if not self.polish(relaxed_start) and not fits and self.polishing:
            self._bring_under_caps(rough)

    def _bring_under_caps(self, rough: RoughPlan) -> None:
        """By the linear program if tasks that barely touch are the cause, else by the list annealer."""
        context, activity_list = self.context, self._placed(rough)
        self.keep(context.plan_of(activity_list))
        if (punctual := made_punctual(context, activity_list, rough.plan.start, self.budget)) is not None:
            activity_list = punctual
            self.keep(context.plan_of(activity_list))
        if tuning.MEND_BY_PROGRAM_FROM * context.retiming.effort < self.effort:
            hold = partial(hold_cliques, graze=tuning.GRAZE_CELLS * rough.cell)
            allowed = context.retiming.for_mending(self.budget)
            if self.polish(retime(context.problem, rough.plan, allowed, hold)):
                return
        self.effort *= tuning.MENDING_SHARE
        if not self.budget.expired:
            self.warm_list(activity_list, tuning.MENDING_HEAT * context.temperature_scale)

    def _placed(self, rough: RoughPlan) -> ActivityList:
        context, plan = self.context, rough.plan
        activity_list = context.activity_list_of(plan, waiting=True)
        headcount = plan.headcount * (1.0 if context.problem.whole_people else tuning.SPARE_HEADCOUNT)
        activity_list.headcount[:] = context.within_limits(
            np.maximum(headcount, context.smallest_headcounts(plan.selected))
        )
        activity_list.tasks["yields"] = True
        activity_list.tasks["finish_from"] -= tuning.EARLY_CELLS * rough.cell
        return activity_list

    def keep(self, plan: Plan | None) -> bool:
        """Says whether the plan obeys every rule."""
        profit = profit_of(self.context.problem, plan)
        if plan is not None and profit > self.profit:
            self.best, self.profit = plan, profit
            self.report(plan)
        return profit > -math.inf

    def polish(self, plan: Plan | None) -> bool:
        retiming = self.context.retiming
        if plan is None or not self.polishing or not retiming.fits(self.budget):
            return False
        rounds = int(np.clip(self.effort / retiming.effort / tuning.EFFORT_A_POLISH, *tuning.POLISH_ROUNDS))
        budget = replace(self.budget, seed=int(self.random.integers(2**32)))
        return self.keep(polish(self.context.problem, plan, budget, rounds=rounds, timing=retiming))

    def perturb_and_reheat(self, plan: Plan, hot: float) -> None:
        """Reheats a plan, often after forcing a change that single moves seldom make."""
        context, random = self.context, self.random
        activity_list = closest_activity_list(context, plan)
        if activity_list is None:
            return
        melted = math.sqrt(min(1.0, self.effort / list_search.ample_effort(context)))
        may_perturb = melted >= tuning.LEAST_HEAT_TO_PERTURB
        held = perturb(context, plan, activity_list, random) if may_perturb else None
        if held is not None and held.score(activity_list)[1] == math.inf:
            activity_list, held = context.activity_list_of(plan), None
        if len(context.undecided) and may_perturb:
            held = (held or context).with_selection(
                np.ones_like(activity_list.selected), activity_list.selected
            )
        self.warm_list(activity_list, hot * melted * random.uniform(*tuning.LIST_REHEATING), held)
