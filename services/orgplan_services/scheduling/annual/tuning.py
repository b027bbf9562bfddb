"""Every setting of the joint search. None of them changes which plans are allowed or what they are worth.

Money is measured in the problem's `wage`, what a person-period typically costs, or in its `stake`, what a
typical task's work is worth, so that the same settings serve any currency and any length of period.
"""

from typing import NamedTuple

# Where a problem has no salaries, a wage is this part of its revenue for a unit of work, or of its lateness.
REVENUE_PER_WAGE = 2.0
LATENESS_PER_WAGE = 2.0

# Default prices of change: in wages for each period that a task moves, and in a slice's wages for the others.
DATE_COST = 0.5
PERSON_COST = 0.4
PROJECT_COST = 8.0
HIRE_COST = 8.0

# An absence of so many slices cuts the grid at its ends, unless there would be more cuts than this.
LONG_ABSENCE_SLICES = 2.0
MOST_EXTRA_CELLS = 400
MOST_CUTS_AS_LANDMARKS = 12  # Moves aim at so few; more would crowd out a task's own landmarks.

# Shares of the time that is left when each part begins.
SEARCH_SHARE, LARGE_SEARCH_SHARE, LARGE_PROBLEM = 0.88, 0.68, 600  # With more tasks, booking needs longer.
REVISION_SHARE = 0.7  # Of that, when change has a price.
FREE_CHANGE_SHARE = 0.45
FIRST_BOUND_SHARE, BOUND_SHARE = 0.1, 0.08
BOOKING_SHARE, HARD_BOOKING_SHARE = 0.9, 0.55  # Under hard limits, the rest is for trying the bottlenecks.
FIRST_PLAN_SHARE = 0.03  # The most that the search may spend on booking the plans that it finds on its way.

# Annealing.
MOVES_PER_ITERATION = 2000
MOLTEN, HOT, WARM, MILD, COLD, FROZEN = 0.5, 0.1, 0.04, 0.012, 0.002, 0.00001  # Temperatures, in stakes.
LEVELS = 40  # Of temperature, in a run.
QUENCH = 0.06  # The last share of a run, at temperature 0.
FINEST_STEP = (0.03, 0.002)  # Of a task's duration: when hot, and when cold.
TIDY_HEAT, URGENT_HEAT = 0.008, 0.05
REVISION_HEAT = 0.3  # Multiplies the first temperatures when change has a price.
FIRST_RUN, SHORT_RUN = 100, 1400  # Moves for each task.
PROBE_RUN, URGENT_RUN = 0.35, 6  # In short runs.
LEAST_TASKS = 8  # A smaller problem gets the moves of one of this size.
MOST_MOVES = 10_000  # For each task squared: a small problem ends early.
# Long runs do better with time for fewer short runs than this, for each SMALL_PROBLEM of tasks.
MANY_RUNS, SMALL_PROBLEM = 8, 40
AMPLE_RUNS = 16  # With time for more short runs than this, they grow towards long ones.
LONG_RUN_HEAT = 0.25
LONG_RUN, MOST_LONG_RUNS = 2.5, 6  # There is a long run for so many short runs that the time would allow.
# The shares of the effort that are spent when each part ends, at the latest. The rest is for tidying.
FIRST_RUN_SHARE, EXPLORE_END, PROBE_END, RACE_END, REASONS_END = 0.05, 0.4, 0.48, 0.91, 0.95
LONG_RUN_END = 0.72
RACE = ((4, 0.05), (2, WARM))  # Each stage's finalists and first temperature.
# The winner's dates are then annealed again from each of these temperatures, down to the last.
REHEATS, REHEATS_END = (0.03, 0.02, 0.02, 0.02, 0.015), 0.0005
FEWEST_PEOPLE_AVERAGED = 36  # With fewer, the search is fast enough with everyone as they are.
STRATEGIC_SHARE = 0.25  # Of a run's moves: for trying projects and hires in and out.
FITTING_MOVES = 40  # For each task of a project that is tried, before it is judged.
HIRE_FITTING_MOVES = 150
JUMP_MOVES = 60  # What a project or a hire in or out costs, counted in moves.
HIRE_TRIES = 0.3  # Of the strategic moves; the rest try projects in and out.
PRICED_HIRING = 0.5  # In this first share of a hot run, hires follow the prices of work,
LARGE_SKILL = 6  # in skills that so many people have,
HIRING_STEP = 0.015  # by one and this share of them at a time,
PRICE_SAMPLES = 3  # on prices averaged over so many levels.
EXCHANGE_TRIES = 0.3  # Of the strategic moves of a warm run: two projects change places.
MOST_TASKS_EXCHANGED = 150  # Among more, the others make room for a project by small moves.
DROPS_COMPARED = 6
SWAP_TRIES = 0.4  # Of the projects brought in: another goes out.
DROP_FITTING_MOVES = 300
REASON_RUN = 400  # The fewest moves of a probe for a reason, whatever the time.

# Work that nobody can do, and money beyond the budget, cost this multiple of their worth; from each share of
# a run on, this many times more; and at its end, this many times more again until the plan obeys the rules.
PENALTY = 3.0
DEAR_WORK = 0.95  # The quantile of the relaxation's prices that counts as that worth, if it is higher.
PRESSURES = (
    (0.0, 1 / 4),
    (0.36, 1 / 2),
    (0.48, 1.0),
    (0.6, 2.0),
    (0.7, 4.0),
    (0.8, 16.0),
)
LEAST_PRESSURES = (1 / 4, 1 / 2)  # A hot run draws one; it lets projects pass through each other.
REPAIR_PRESSURES = (256.0, 16384.0)
PRESSURE_AFTER_FAILURE, MOST_PRESSURE = 2.0, 64.0  # For the runs after one that found no such plan.
# The history cost follows the overloads after so many moves for each task, and remembers so many such steps.
HISTORY_STEP, HISTORY_MEMORY = 4, 10
LEAST_HISTORY_STEP = 32  # In moves, to spare tiny problems the updates.
HISTORY_END = 0.8  # The share of a run after which it is dropped, so that work can fill the room left.

# The search over selections, under hard limits. It needs time for so many short runs, as in MANY_RUNS.
SELECTIONS_NEED_RUNS = 3
SELECTIONS_BEGIN, SELECTIONS_END = 0.1, 0.8  # Shares of the effort.
NEW_SELECTIONS = 0.6  # Of its runs try a neighbour of one of the first so many selections.
PARENT_SELECTIONS = 4
NEW_SELECTION_RUN = 0.4  # In short runs.
SELECTION_HOT, SELECTION_WARM, SELECTION_COLD = 0.3, 0.09, 0.005
FITTING_PRESSURE = 4.0  # For another run of a selection that has not fitted yet.
RANKING_PRESSURE = 2.0
# Each run costs a selection so many stakes of its rank, and this share of its penalty.
RANK_LOST, PENALTY_LOST = 0.3, 0.5
HOPELESS_PENALTY = 3.0  # In stakes: no project is added to a selection with more.

# Tie-breaks, in wages: for each period until a project or a task finishes, and for a task that reaches into
# a slice by less than SLIVER of it. Where dates cost no money, the first two are made URGENCY times larger.
PROJECT_EARLINESS, TASK_EARLINESS, SLIVER_COST = 0.002, 0.001, 0.01
SLIVER = 0.15
URGENCY = 30.0
DURATION_COST = 0.003  # For each period that a task lasts.
PART_DAY_COST = 0.01  # In a day's wages: for a start or a finish within a working day.


class MoveMix(NamedTuple):
    """Where a uniform draw passes from one sort of move to the next."""

    one_end: float = 0.32
    whole_task: float = 0.47
    hand_over: float = 0.77
    part_of_project: float = 0.84
    whole_project: float = 0.87
    stretch_project: float = 0.9  # The rest move a task together with a rival for its people.
    to_slice_edge: float = 0.18  # A second draw, for where the move ends.
    to_landmark: float = 0.24
    far: float = 0.27
    to_whole_day: float = 0.6  # A third draw.
    rivals_drawn: int = 8


# Booking. Prices are in wages for a slice, and work in a person's slices.
PAIR_COST = 0.035  # For each person on a task.
PROJECT_PAIR_COST = 0.01  # For each person on a project.
BOOKING_COST = 0.002  # For each booking.
SMALL_BOOKING, SMALL_BOOKING_COST = 0.05, 0.02  # And more for one that is too small to mean anything.
KEPT_WORK_VALUE = 0.05  # In wages: for work that stays booked as in the starting plan.
AWAY_COST = 100.0  # In wages: for work of someone on a short leave throughout the task's days in a slice.
SMOOTHING = (1.0, 0.5, 0.25, 0.1, 0.03)  # The constant in 1 / (work + constant), round by round.
PRICE_NOISE = 0.5
MOST_ROUNDS = 60
ITERATIONS_PER_ROUND = 5  # Under an iteration limit, which also allows the bound this many steps for each.
PATIENCE = 3  # Passes through SMOOTHING without a better booking, after which booking ends.
PROHIBITIVE = 1e6  # The price of undone work, over the dearest that can be paid for.
FIRST_PLAN_ROUNDS = 2
LEAST_BOOKING_SECONDS = 0.3
UNBOOKED_PLAN_SECONDS = 20.0  # For booking a plan that is given without bookings.
CANDIDATES = 16  # Newcomers that a task is offered in one round, on average.

# The bound.
BOUND_STEPS = 150
BOUND_INTERVALS = 144  # Of time, in the projects' subproblems, unless there are more slices.
BOUND_STEP = (0.25, 0.004)  # The first and the last, as shares of the price plus a wage.
MOST_BOUND_INTERVALS = 320
BOUND_MOMENTUM = 0.7

MOST_BOTTLENECKS = 5
# A bottleneck lasts while the price stays above this share of its peak. Under hard limits a short stretch
# seldom lets any project in.
BOTTLENECK_LEVEL, HARD_BOTTLENECK_LEVEL = 0.6, 0.15
LEAST_BOTTLENECK = 0.05  # In wages for a slice, and as a share of the greatest.
BOTTLENECK_RUN, LEAST_BOTTLENECK_RUN = 2500, 400  # Moves for each task, to try one more person.
MOST_TASKS_TRIED_AGAIN = 150
REMEDY_HORIZON = 3  # A later date is sought within this multiple of the periods.
REMEDY_LATENESS = 10.0  # In wages for each period past a deadline, in that search.
REMEDY_PRICE = 3.0  # In wages: for work that has no price outside.
