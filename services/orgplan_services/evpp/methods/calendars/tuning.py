"""The tuning of the methods for working times. docs/methods/evpp-calendars.md describes them."""

# Shares of the time left. The first search gives CP-SAT a plan and narrow windows; the second has the rest.
FIRST_SEARCH_SHARE = 0.15
CP_SAT_SHARE = 0.4
LAST_SEARCH_SHARE = 0.95
# The first search gives way after this many children a task that find nothing better.
PATIENCE_A_TASK = 10

# The population is the square root of the children expected, over this, within these limits.
POPULATION_DIVISOR = 5
POPULATION_LIMITS = (3, 60)
# Members keep this share of their first mean distance apart, and none at the end.
FIRST_SPACING = 0.4
# The least and greatest share of a child's order that follows its mother.
CROSSED_SHARE = (0.1, 0.7)
# A mutation moves up to this many tasks, by about this many typical durations.
MOST_SHIFTS = 5
SHIFT_DURATIONS = 3.0
# The odds that a child also moves a late task or a project forward, and that it changes each other choice.
HURRY_ODDS = 0.3
CHOICE_ODDS = 0.3

# Energetic reasoning takes the most loaded skills, each on its busiest calendars, until it has passed so many
# breaks. It compares a task's calendar with the clock at these shares of their mean rate.
ENERGETIC_SKILLS, ENERGETIC_CLOCKS, ENERGETIC_BREAKS = 20, 3, 1_000_000
ENERGETIC_RATES = (0.5, 0.75, 0.9, 1.0)

# CP-SAT is tried up to this many tasks, and breaks within their windows.
CP_SAT_TASKS = 500
CP_SAT_BREAKS = 4_000
# Beyond this many tasks a proof is rare, and CP-SAT's share of the time shrinks in proportion.
LIKELY_PROOF_TASKS = 40
# What an iteration allows CP-SAT, in its own deterministic seconds.
CP_SAT_WORK_AN_ITERATION = 0.002
CP_SAT_TICKS = 2**22
CP_SAT_SHARES = 2**26

# Sliding sweeps over the tasks until none moves, at most so often.
MOST_SWEEPS = 5
# Slack is the best of several runs with random hand-overs: at most so many, over so many tasks in all.
MOST_SLACK_RUNS = 60
SLACK_TASKS = 4_000
