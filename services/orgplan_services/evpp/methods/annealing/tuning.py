"""The tuning of the two annealers and of the multi-start search around them.

Effort is in milliseconds, or in iterations under an iteration limit. Temperatures are multiples of a
context's temperature scale. A rate is a probability, and odds are weights.
"""

# --- Pace. The speeds are first guesses, which a search under a time limit corrects by measuring.

LONGEST_SLICE = 20
# A slice grows or shrinks by at most these factors, and a measurement moves a speed by this share.
SLICE_GROWTH, SPEED_LEARNING = (0.5, 2.0), 0.3
# List moves in a unit of effort are the first figure over the size of the problem: the second figure, the
# efforts, a share of the links and a share of the square of the efforts.
LIST_SPEED = (20_000, 10, 1 / 4, 1 / 2000)
TIMELINE_SPEED = 2500
# What one run needs to settle: a polynomial in the tasks, highest power first, and so much for each effort.
AMPLE_LIST_EFFORT, AMPLE_TIMELINE_EFFORT = (0.0035, 0.1, 0, 2), 30.0

# --- Scales and first lists

# A duration within this factor of the least work is thrifty.
THRIFTY_WORK = 1.02
# The local scale weighs staff cost and revenue by these. Each scale is at least this share of the choices.
LOCAL_SCALE_WEIGHTS, CHOICE_SCALE_SHARE = (1.6, 0.9), 0.3
# Headcounts to try, as multiples of the mean demand: without search, and to start the list annealer.
FIRST_STAFFING, LIST_STAFFING = (4.0, 2.5, 1.8, 1.4, 1.2), (1.3, 2.5)
# The least share of a task in one segment, where it is to use every gap.
EAGER_SEGMENT = 0.05
# A list that waits for a plan's very times must be better by this much to replace one that does not.
WAITING_MARGIN = 1e-3
# The search interrupts a task at most this often, whatever more is allowed.
MAX_BREAKS = 32
# Schedule generation tries a smaller team at so many starts, shared out among the tasks, and at least 2.
SLOWER_TRIES = 20_000

# --- List annealer

LIST_SLICES = 25
# A hot run spends this first part finding the temperature at which this share of worse moves is accepted.
WARMING_SHARE, HOT_ACCEPTANCE = 0.12, 0.11
# That search starts from so many times the share, and each worse move steers it by this much.
FIRST_HEAT, HEAT_STEP = 4, 0.05
# The run then cools by this factor, and at least to this temperature.
COOLING, COLD = 7.0, 0.05
# The least, first and greatest price of a typical duration of lateness, and how far each move steers it.
LATENESS_PRICES, LATENESS_PRICE_STEP = (0.5, 10.0, 3000.0), 0.001
# A run that seeks only to be on time starts at this range of typical durations of lateness.
PUNCTUALITY_HEAT = (0.1, 0.6)
LIST_ODDS = {
    "reorder": 1.0,
    "pace": 0.6,
    "quality": 0.2,
    "pieces": 0.15,
    "wait": 0.15,
    "overlap": 0.15,
    "resize": 0.03,
    "headcount": 0.1,
    "project": 0.04,
    "selection": 0.05,
    "justify": 0.02,
}
MOVES_AT_CURSOR = 4
# A second change joins a move at these rates.
PACE_WITH_QUALITY, PACE_WITH_REORDER, RIVALS_PACE_WITH_PACE = 0.4, 0.2, 0.3
STAFF_WITH_OVERLAP, SECOND_HEADCOUNT, SECOND_PROJECT = 0.3, 0.3, 0.4
# A reordering puts the task later, or else its rival earlier, at this rate each. The rest swap them.
INSERTION_RATE = 0.4
# A rival is among the next so many at this rate, and else within that part of the list more.
NEAR_RIVALS, NEAR_RIVAL_RATE = 6, 0.7
# A duration is a point of a curve at this rate, and the task may take a smaller team at this one.
CURVE_POINT_RATE, YIELDING_RATE = 0.6, 0.7
# A quality or an overlap goes to each end of its range at this rate.
RANGE_END_RATE = 0.25
# A task stops pausing below the first draw, and takes segments this short below the second.
PIECE_DRAWS, SHORTEST_PIECE = (0.4, 0.6), 0.02
# A task stops waiting below the first draw, and waits for a point of its revenue curve below the second.
WAIT_DRAWS = (0.5, 0.8)
# Fractional headcounts move by whole people at this rate. A change is at most about this share of one.
WHOLE_STEP_RATE, HEADCOUNT_STEP = 0.2, 0.25
# A project shifts by at most so many typical durations, or is spread anew at this rate.
PROJECT_SHIFT, RESPREAD_RATE = 4, 0.4
# Headcounts follow a change of selection by a share of the teams from this range, cut to 0 to 1.
FOLLOWING_SHARES = (-0.3, 1.2)

# --- Timeline annealer

# It needs so many efforts to blur into a profile. Its grid may be coarser than wanted by this factor.
FEWEST_TIMELINE_EFFORTS, COARSEST_GRID = 20, 5
CELLS_A_SHORT_TASK, CELL_LIMITS, MOST_CELLS_IN_ALL = 50, (64, 8192), 500_000
# Where many teams work at once, a finer grid pays: its cells are multiplied by this power of that number.
CELLS_POWER = 0.15
# A portfolio is crowded with so many teams of a skill at work at once.
CROWDED_TEAMS = 6
# A run has so many slices, each if possible of at least so much effort and so many moves for each task.
TIMELINE_SLICES, SHORTEST_TIMELINE_SLICE, SLICE_MOVES_A_TASK = (20, 400), 2, 3
# From hot to cold: the temperature, and the excess in typical teams whose penalty equals a person's worth.
TEMPERATURES, SOFTNESS = (0.15, 0.0015), (0.17, 0.04)
# With more teams at work at once, each matters less. The ends above are multiplied by these powers of
# that number.
TEMPERATURE_POWERS, SOFTNESS_POWERS = (-0.55, -0.35), (1.6, 0.4)
# With fewer moves than this for each task, the end is softer by the square of the shortfall.
ENOUGH_MOVES_A_TASK = 600
# With fewer slices than this, the multipliers move faster by the shortfall.
ENOUGH_SLICES = 50
# The points of the cooling at which the selection, and then whole headcounts, are settled. The second also
# waits for this share of the run.
SELECTED_AT, HIRED_AT, HIRED_AFTER = 0.4, 0.5, 0.2
# The second comes this late in a crowded portfolio, and in one with so many skills to a task.
HIRED_LATE_AT, SEVERAL_SKILLS = 0.96, 1.2
# A headcount is rounded down after adding a draw from this range, and never to 0 from above this.
ROUNDING_DRAW, LEAST_NEEDED = (0.4, 0.85), 0.1
# The parts of a run in which tasks widen to whole cells, and in which softness falls by this factor.
WIDENING, HARDENING, HARDEST = (0.4, 0.7), (0.7, 0.97), 0.05
# Tasks widen in so many steps, each of which books all demand anew. With fewer moves, they start wide.
WIDENING_STEPS, MOVES_A_TASK_TO_WIDEN = 12, 600
# Multipliers rise and fall with the excess at these rates: while a headcount is free to grow, and at its
# cap. Rising faster than they fall presses out the last excess.
FREE_RATES, CAPPED_RATES = (0.5, 0.1), (1.0, 0.1)
# A capped skill's people are worth at least this share of what hangs on their work.
IMPLIED_WORTH = 0.3
# Demand above a cap by this share stiffens the penalty, up to this factor, so many times over in a run.
CAP_TOLERANCE, STIFFEST, STIFFENING = 1e-9, 100.0, 4.2
# The reserve below a cap grows with the overload at this rate, to this share of the cap less so many teams.
RESERVE_RATE, RESERVE_SHARE, TEAMS_WITHOUT_RESERVE = 2.0, 0.02, 4
# A project with a smaller share would feel too little of its revenue to keep good times, and never return.
LEAST_SHARE = 0.25
# It is this where all projects together would fill such a share of a cap, so that more of them fit.
LEAST_SHARE_IF_OVERBOOKED, OVERBOOKED_FROM = 0.12, 0.8
# The first penalty for running in part, and how much more it is for straining `requires` or `excludes`.
FIRST_FIRMNESS, RULE_FIRMNESS = 0.03, 20
TIMELINE_ODDS = {
    "shift": 2.0,
    "edge": 2.0,
    "pace": 2.5,
    "quality": 1.0,
    "handover": 2.0,
    "swap": 1.0,
    "pause": 1.0,
    "project": 0.1,
    "share": 0.3,
}
# Where many teams work at once, trading with one neighbour gains little, and moving a project much. These
# odds are multiplied by powers of that number.
ODDS_POWERS = {"handover": -0.8, "swap": -0.8, "project": 0.45, "pace": -0.1}
# Each task in turn gets so many moves.
MOVES_A_TURN = 2
# A move pushes at most so many linked tasks, and may overlap them at this rate.
MOST_PUSHED, OVERLAP_RATE = 12, 0.4
# A task's neighbour in time is the nearest of so many. Each of the two resizes at this rate.
NEIGHBOUR_TRIES, HANDOVER_RESIZE_RATE = 24, 0.6
# A shift is long at this rate. Long and short ones reach so many typical durations.
LONG_SHIFT_RATE, LONG_SHIFT, SHORT_SHIFT = 0.3, 2.0, 0.3
# A long shift may go anywhere in the task's window at this rate.
FAR_SHIFT_RATE = 0.2
TIMELINE_PACE_WITH_QUALITY = 0.3
# A move of a whole project is made as often as if it had at most so many tasks.
PROJECT_MOVE_TASKS = 8
# A pause moves below the first draw, is resized below the second, and else ends. Work on each side of it
# is at least this share.
PAUSE_DRAWS, LEAST_SPLIT = (0.4, 0.85), 0.05
# A stride is at least this share of its range.
LEAST_STRIDE = 0.03

# --- Runs

# A fresh list run starts with a share of the optional projects from this range.
FIRST_SELECTION = (0.4, 1.6)
# With time to settle, it starts in this range of temperatures at this rate. Otherwise it finds its own.
USUAL_HEAT, USUAL_HEAT_RATE = (0.15, 0.35), 0.8
# After so many runs, one in so many aims at earlier finishes.
PLAIN_RUNS, EARLY_FINISH_EVERY = 1, 2
# What it holds, it holds for this share of its effort. It goes on at this share of its first temperature.
HELD_SHARE, RELEASED_HEAT = 0.85, 1 / 5
# The same for a run from the best plan.
WARM_HELD_SHARE, WARM_RELEASED_HEAT = 0.5, 1 / 3
# Such a run starts at a share of a fresh one's temperature from this range.
LIST_REHEATING = (0.3, 1.1)
# A run that can afford less than this share of the full heat would not recover from a forced change.
LEAST_HEAT_TO_PERTURB = 0.2
PERTURBATION_ODDS = {"none": 0.25, "selection": 0.5, "headcount": 0.25, "headcounts": 0.15, "finish": 0.1}
# The project is drawn from those left out at this rate, and comes or goes with the same staff at this one.
ADDING_RATE, SAME_STAFF_RATE = 0.6, 0.6
# Where several headcounts change, all are scaled by a factor of this spread, and each by one of this.
STAFF_SCALING, SKILL_SCALING = 0.2, 0.1
# A hybrid run gives the timeline annealer this share, and starts the list annealer at this temperature.
HYBRID_TIMELINE_SHARE, HYBRID_HEAT = 0.35, 0.12
# A warm timeline run skips a share of the cooling from this range.
TIMELINE_REHEATING = (0.25, 0.75)
# Revising the selection first takes this share for margins, and doubts them by a temperature from this range.
MARGIN_SHARE, MARGIN_DOUBT = 1 / 8, (0.2, 1.0)
# The multipliers behind margins are averaged at this temperature and softness, over this share of the time.
MARGIN_TEMPERATURE, MARGIN_SOFTNESS, MARGIN_PRICING_SHARE = 0.02, 0.15, 0.6
MARGIN_SLICES = 100
# Projects then respond to them, cooling between these temperatures, in this share of what is left.
RESPONSE_TEMPERATURES, RESPONSE_SHARE = (0.1, 0.001), 0.9
# A run pays for one round of polishing with so many linear programs' effort, within these limits.
EFFORT_A_POLISH, POLISH_ROUNDS = 6, (2, 12)
# With effort for so many linear programs, a run polishes its last list too, and mends caps by one.
POLISH_LAST_FROM, MEND_BY_PROGRAM_FROM = 10, 5
# Mending caps: the cells by which tasks may touch, and start early; the spare headcount; the list run's
# share of the effort, and its temperature.
GRAZE_CELLS, EARLY_CELLS, SPARE_HEADCOUNT, MENDING_SHARE, MENDING_HEAT = 1.5, 2, 1.02, 1 / 6, 0.01
# Repairing a late list takes at most so many rounds. After so many, or the end of the time, every late
# project that may go is dropped, and so many rounds may follow that end.
REPAIR_ROUNDS, PATIENT_ROUNDS, OVERTIME_ROUNDS = 24, 16, 3
# A late project moves forward by its lateness and this share of a typical duration. If that does not help,
# this share of the late projects is dropped.
LEAST_ADVANCE, DROPPED_SHARE = 0.25, 0.25

# --- Multi-start

# The search gives up after so many runs in a row that find nothing better, and explores for so many.
PATIENCE, EXPLORING_PATIENCE = 60, 42
# First lists may take this share of the effort, and the search for any plan this one.
FIRST_LISTS_SHARE, ANY_PLAN_SHARE = 0.2, 1 / 3
# The share of the effort for fresh runs: where whole people need mending; where there is time for many list
# runs; where a selection needs revising; otherwise; and where no linear program would end in time.
EXPLORING_SHARES = {"whole people": 0.5, "many runs": 0.65, "selection": 0.45, "usual": 0.7, "vast": 0.95}
# Numbers of ample list runs that count as several, many and plenty, and of linear programs as few and many.
SEVERAL_RUNS, MANY_RUNS, PLENTY_OF_RUNS, FEW_PROGRAMS, MANY_PROGRAMS = 3, 8, 60, 3, 20
# Beside hybrid runs, one run in so many is the list annealer's alone.
LIST_RUN_EVERY = 6
# A single timeline run of more than this effort follows a trial run of this share, if that has so many moves
# for each task.
TRIAL_FROM, TRIAL_SHARE, TRIAL_MOVES_A_TASK = 3000, 0.1, 200
# Without time for so many linear programs, the search for any plan gives the list annealer only this share,
# and the timeline annealer the rest.
ANY_PLAN_PROGRAMS, PUNCTUALITY_SHARE = 8, 0.25
# Where both annealers run, there is room for at least so many runs.
FEWEST_RUNS = 4
# A fresh run keeps to every project below the first draw, and to about the best selection below the second.
SELECTION_DRAWS = (0.15, 0.55)
# Warm runs take half of an ample effort, and at most these shares of the whole.
WARM_LIST_SHARE, WARM_TIMELINE_SHARE = 1 / 20, 1 / 8
# They take so many times that to mend whole people, to revise a selection, and without any plan.
WHOLE_PEOPLE_EFFORT, RESELECTING_EFFORT, NO_PLAN_EFFORT = 1.5, 4, 3
# The last polish has this patience. It is kept one linear program, and at most this share more.
LAST_POLISH_PATIENCE, LAST_POLISH_SHARE = 4, 0.06
