"""How the default method spends its time. A share is of the time that the steps before it leave.

Each package has its own `tuning.py`.
"""

# The searches get this share of the limit, less so many seconds a task. The rest is for tidying.
SEARCH_SHARE, SECONDS_KEPT_A_TASK = 0.94, 3e-5
# They get at least this share, if the limit has that much left once the problem is read.
LEAST_SEARCH_SHARE = 0.5
# Where projects without revenue then finish as early as they can, profit gets this share. If it has no plan
# by then, it gets the second share of the rest.
PROFIT_SHARE, LAST_CHANCE_SHARE = 0.93, 0.7

SCREENING_SHARE = 0.2
FIRST_PLANS_SHARE = 0.5
FIRST_BOUND_SHARE, FIRST_BOUND_SECONDS = 0.07, 2.0
# Up to this many tasks, a proof tends to come sooner than a search would end, so it is tried first.
TINY_TASKS, TINY_PROOF_SHARE, TINY_PROOF_SECONDS = 10, 0.1, 0.5
# Without a first plan: the search for any plan, and then for a proof that there is none.
ANY_PLAN_SHARE, NO_PLAN_SHARE = 0.15, 0.3
# That proof is not tried if a linear program is guessed to take so many times what is left.
PROOF_HOPE = 10

# A crowded portfolio of so many rigid tasks is annealed first, for this share.
CROWDED_TASKS, CROWDED_SHARE = 300, 0.5
# Annealing, CP-SAT, annealing and CP-SAT, where nearly every task is rigid.
NEARLY_RIGID_SHARES = (0.1, 0.4, 0.7, 1.0)
# Annealing before branch and bound, up to so many tasks.
SMALL_TASKS, SMALL_ANNEALING_SHARE = 20, 0.6
# The Lagrangian bound of a flexible problem has at most this share on the only thread, and on a second.
BOUND_SHARE, PARALLEL_BOUND_SHARE = 0.2, 0.75
# Beyond the first share, it takes at most so many seconds a task, or these seconds if they are more.
BOUND_SECONDS_A_TASK, LEAST_BOUND_SECONDS = 0.02, 1.5
# If it could use so many times what is left, it has all of the second thread. That thread anneals afterwards
# only with this share left, since a much shorter run than the first thread's would not beat it.
BOUND_SHORTFALL, LEAST_SHARE_TO_ANNEAL = 4, 0.2

LAST_POLISH_SECONDS = 0.4

# Above this many rows the interior point method beats simplex on these programs.
INTERIOR_POINT_ROWS = 4000
