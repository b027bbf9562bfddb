"""Attempts at a better plan: either annealer, from scratch or from the best so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from orgplan_services.evpp.annealing import list_search, timeline_search
from orgplan_services.evpp.annealing.first_recipes import closest_recipe, hasty_recipe, staffed_recipe
from orgplan_services.evpp.annealing.ground import Ground
from orgplan_services.evpp.annealing.margins import project_margins
from orgplan_services.evpp.annealing.pacing import effort_of, part_of
from orgplan_services.evpp.annealing.recipe import Recipe
from orgplan_services.evpp.annealing.timeline_search import RoughPlan
from orgplan_services.evpp.outcome import restaffed
from orgplan_services.evpp.plan import Plan
from orgplan_services.evpp.retiming import polish, profit_of, retime, retiming_effort
from orgplan_services.evpp.work_order import hold_cliques
from orgplan_services.runtime.arrays import Bools
from orgplan_services.runtime.budget import Budget

# The share of the timeline annealer's cooling that a warm run skips lies in this range.
_REHEATING = (0.25, 0.75)
# A list run that can afford less than this share of the full heat would not recover from a forced change.
_SHAKEABLE = 0.2
_USUAL_HEAT = 0.45


@dataclass
class Attempt:
    """Keeps the best plan that it finds and passes each better one to `report`.

    `effort` is for annealing; the linear programs that follow may use the rest of `budget`.
    A fresh attempt keeps to `selection`, if there is one.
    """

    ground: Ground
    budget: Budget
    effort: float
    random: np.random.Generator
    report: Callable[[Plan], object] = lambda _: None
    selection: Bools | None = None
    best: Plan | None = None
    profit: float = -math.inf
    hot: float | None = None

    def fresh_list(self) -> None:
        """Heat drives out projects that pay only in a tight plan, so a given selection holds until cold."""
        ground, random = self._held(), self.random
        wanted = random.permutation(ground.undecided)[
            : math.ceil(random.uniform(0.4, 1.6) * len(ground.undecided))
        ]
        starts = (
            staffed_recipe(ground, ground.selection_with(wanted), random.uniform(1.3, 2.5)),
            hasty_recipe(ground, ground.fewest_projects, cutting_corners=True),
        )
        recipe = next((start for start in starts if ground.score(start)[1] < math.inf), starts[0])
        hot_share = 1.0 if self.selection is None else 0.85
        # The usual heat is more reliable where it fits; runs that find their own cover the other cases.
        usual = self.effort > list_search.ample_effort(ground) / 2 and random.random() < 0.75
        heat = _USUAL_HEAT * ground.stake if usual else None
        run = list_search.anneal(ground, recipe, part_of(self.budget, hot_share * self.effort), random, heat)
        self.hot = run.hot
        if self.selection is not None:
            rest = part_of(self.budget, (1 - hot_share) * self.effort)
            run = list_search.anneal(self.ground, run.best, rest, random, run.hot / 8)
        self.finish(run)

    def _held(self) -> Ground:
        if self.selection is None:
            return self.ground
        return self.ground.with_selection(np.ones_like(self.selection), self.selection)

    def warm_list(self, recipe: Recipe, temperature: float, held: Ground | None = None) -> None:
        """A decision that `held` fixes gets half of the run to prove its worth."""
        effort = self.effort
        if held is not None:
            effort /= 2
            run = list_search.anneal(held, recipe, part_of(self.budget, effort), self.random, temperature)
            recipe, temperature = run.best, temperature / 3
        self.finish(
            list_search.anneal(self.ground, recipe, part_of(self.budget, effort), self.random, temperature)
        )

    def finish(self, run: list_search.ListRun) -> None:
        best = self.ground.plan_of(run.best)
        self.keep(best)
        self.polish(best)
        if 10 * retiming_effort(self.ground.problem) < self.effort:
            self.polish(self.ground.plan_of(run.last))

    def fresh_timeline(self) -> None:
        ground = self._held()
        self._timeline(ground, staffed_recipe(ground, ground.model.projects["may_run"], 2.0), 0.0)

    def warm_timeline(self, plan: Plan) -> None:
        self._timeline(
            self.ground, self.ground.recipe_of(plan, waiting=True), self.random.uniform(*_REHEATING)
        )

    def reselecting_timeline(self, plan: Plan) -> None:
        """Brings in projects that look worth their tolls and drops those that do not, then reheats."""
        ground, random = self.ground, self.random
        margins = project_margins(ground, plan, part_of(self.budget, self.effort / 8), random)
        # Margins are hopeful: they ignore the crowding that a project causes.
        gain = np.where(plan.selected, -margins, margins - random.uniform(0.2, 1.0) * ground.own_stake)
        selected = plan.selected
        for project in ground.undecided[gain[ground.undecided] > 0].tolist():
            changed = ground.reselected(selected, project, not plan.selected[project])
            selected = selected if changed is None else changed
        self.selection, self.effort = selected, self.effort * 7 / 8
        recipe = ground.recipe_of(plan, waiting=True)._replace(selected=selected)
        self._timeline(self._held(), recipe, random.uniform(*_REHEATING) / 2)

    def _timeline(self, ground: Ground, recipe: Recipe, begin: float) -> None:
        rough = timeline_search.anneal(ground, recipe, part_of(self.budget, self.effort), self.random, begin)
        if rough is None:
            return
        sketched = restaffed(ground.problem, rough.plan)
        fits = self.keep(sketched)
        if not self.polish(sketched) and not fits:
            self._bring_under_caps(rough)

    def _bring_under_caps(self, rough: RoughPlan) -> None:
        """By the linear program if tasks that barely touch are the cause, else by the list annealer."""
        ground, recipe = self.ground, self._placed(rough)
        self.keep(ground.plan_of(recipe))
        if 5 * retiming_effort(ground.problem) < self.effort:
            hold = partial(hold_cliques, graze=1.5 * rough.cell)
            if self.polish(retime(ground.problem, rough.plan, self.budget, hold)):
                return
        self.effort /= 6
        self.warm_list(recipe, ground.stake / 100)

    def _placed(self, rough: RoughPlan) -> Recipe:
        ground, plan = self.ground, rough.plan
        recipe = ground.recipe_of(plan, waiting=True)
        headcount = plan.headcount * (1.0 if ground.problem.whole_people else 1.02)
        recipe.headcount[:] = ground.within_limits(
            np.maximum(headcount, ground.smallest_headcounts(plan.selected))
        )
        recipe.tasks["yields"] = True
        recipe.tasks["finish_from"] -= 2 * rough.cell
        return recipe

    def keep(self, plan: Plan | None) -> bool:
        """Says whether the plan obeys every rule."""
        profit = profit_of(self.ground.problem, plan)
        if plan is not None and profit > self.profit:
            self.best, self.profit = plan, profit
            self.report(plan)
        return profit > -math.inf

    def polish(self, plan: Plan | None) -> bool:
        if plan is None or retiming_effort(self.ground.problem) > 2 * effort_of(self.budget) + 50:
            return False
        rounds = int(np.clip(self.effort / retiming_effort(self.ground.problem) / 6, 2, 12))
        budget = replace(self.budget, seed=int(self.random.integers(2**32)))
        return self.keep(polish(self.ground.problem, plan, budget, rounds=rounds))

    def shaken_list(self, plan: Plan, hot: float) -> None:
        """Reheats a plan, often after forcing a change that single moves seldom make."""
        ground, random = self.ground, self.random
        recipe = closest_recipe(ground, plan)
        if recipe is None:
            return
        draw, held = random.random(), None
        adjustable = np.flatnonzero(ground.model.skills["floor"] < ground.model.skills["cap"])
        melted = min(1.0, self.effort / list_search.ample_effort(ground)) ** 0.5
        if melted >= _SHAKEABLE and draw < 0.5 and len(ground.undecided):
            project = int(random.choice(ground.undecided))
            held = force_project(ground, recipe, project, not plan.selected[project])
        elif melted >= _SHAKEABLE and draw > 0.7 and len(adjustable):
            held = force_headcount(ground, recipe, int(random.choice(adjustable)), random.choice((-1.0, 1.0)))
        if held is not None and held.score(recipe)[1] == math.inf:
            recipe, held = ground.recipe_of(plan), None
        if len(ground.undecided) and melted >= _SHAKEABLE:
            held = (held or ground).with_selection(np.ones_like(recipe.selected), recipe.selected)
        self.warm_list(recipe, hot * melted * random.uniform(0.15, 0.7), held)


def force_project(ground: Ground, recipe: Recipe, project: int, runs: bool) -> Ground | None:
    """Changes the recipe, and returns the ground on which the change holds; none if the rules forbid it."""
    selected = ground.reselected(recipe.selected, project, runs)
    if selected is None:
        return None
    added = selected & ~recipe.selected
    headcount = recipe.headcount + ground.mean_demand(added)
    recipe.headcount[:] = ground.within_limits(np.maximum(headcount, ground.smallest_headcounts(added)))
    recipe.selected[:] = selected
    if ground.score(recipe)[1] == math.inf:
        tasks = ground.model.tasks
        new = added[tasks["project"]]
        recipe.tasks["wish"][new], recipe.tasks["quality"][new] = (
            tasks["min_duration"][new],
            tasks["min_quality"][new],
        )
    return ground.with_selection(np.arange(len(selected)) == project, selected)


def force_headcount(ground: Ground, recipe: Recipe, skill: int, change: float) -> Ground:
    """Changes the recipe, and returns the ground on which the change holds."""
    fixed = np.arange(len(recipe.headcount)) == skill
    recipe.headcount[:] = ground.within_limits(recipe.headcount + change * fixed)
    recipe.tasks["yields"] = True
    return ground.with_headcounts(fixed, recipe.headcount)
