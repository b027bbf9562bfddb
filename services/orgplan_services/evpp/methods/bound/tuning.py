"""The tuning of the bounds. A sweep is one pass of messages and one step of the prices."""

# The linear relaxation has this share of a first bound's time, and at most so many seconds. It runs on so
# many tasks for each of those seconds, and always on so many.
LINEAR_SHARE, LINEAR_SECONDS = 0.5, 1.0
LINEAR_TASKS_A_SECOND, ALWAYS_LINEAR_TASKS = 1000, 100

# The grid starts with so many cells, and stops doubling at so many to a typical task, within these limits.
COARSEST_CELLS, CELLS_A_TASK, FINEST_CELLS = 60, 250, (240, 1000)
# The floats in all tables together.
MOST_TABLE_ENTRIES = 16_000_000
# Sweeps on the first grid, on each later one, and at most on the last.
FIRST_SWEEPS, SWEEPS_A_LEVEL, LAST_SWEEPS = 30, 14, 100
# The first grid is not begun for fewer sweeps than the first figure, nor a later one than the second.
FEWEST_FIRST_SWEEPS, FEWEST_SWEEPS = 4, 8
# Innermost steps: in an iteration, and in the time that a sweep spends in Python. The first is also the
# guess for a millisecond until the speed is measured. A bound has at least so many iterations.
STEPS_AN_ITERATION, STEPS_OF_OVERHEAD, FEWEST_ITERATIONS = 2e6, 1e6, 100
SWEEPS_A_REPORT = 25

# Branching with prices needs at most so many decisions, and time for so many sweeps.
MOST_DECISIONS, SWEEPS_OF_A_TREE = 16, 800
# A node has so many sweeps before it is divided. Its steps start at this count.
SWEEPS_A_NODE, NODE_AGE = 16, 2
# A decision counts as this far from whole at the least. A project weighs this share of its revenue.
LEAST_DOUBT, SELECTION_WEIGHT = 0.05, 0.5

# Branching with linear programs: the largest problem, the programs and nodes kept, the nodes between proofs.
MAX_BRANCHED_TASKS, KEPT_PROGRAMS, MOST_OPEN_NODES, NODES_A_REPORT = 60, 32, 200_000, 16
# A team understated by more than this share is put right before any order is chosen.
GROSS_ERROR = 0.1

# Mirror descent: the first step, and the number of steps that the running mean of prices first spans.
STEP, MEMORY = 1.1, 5
# Steps start again from this share of their count when the cells double.
AGE_KEPT = 0.5
# A person's worth is first spread over the cells, the single teams and the total work in these shares.
OPENING_SHARES = (0.8, 0.1, 0.1)
# The people of capped skills are first worth this share of the revenue at stake.
OPENING_SCARCITY = 0.25
# The price of `requires` or `excludes` moves in steps of this share of the revenue at stake.
RULE_STEP = 0.1
# No price falls below this share of its skill's worth.
LEAST_PRICE_SHARE = 1e-7
# Breaking a link costs so many times the money at stake, which keeps every message finite.
MESSAGE_CEILING = 10.0

# A task that may pause is priced at so many thresholds, and at spans that grow by one part in so many.
PAUSE_THRESHOLDS, PAUSE_SPANS_PER_STEP = 16, 20
# The halvings that find its cheapest cells.
PAUSE_BISECTIONS = 8
