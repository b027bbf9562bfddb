"""The tuning of the linear programs that time a plan."""

# A first or last segment that a link or a pin needs is at least this share of its task's least duration.
SHORTEST_SEGMENT = 1e-3

# Whole headcounts get at most so many branches, and so many columns over all of them.
MAX_BRANCHES, BRANCHED_COLUMNS = 40, 15_000
# A step that gains nothing shrinks the trust region by this factor, down to this radius.
TRUST_SHRINKING, SMALLEST_TRUST_RADIUS = 0.25, 1e-4
# In a resource flow, one of these shares of the tasks takes the people who have been idle longest.
LONGEST_IDLE_SHARES = (0.5, 0.9, 1.0)

# The first guess at one program's milliseconds is a polynomial in its size, highest power first. The size
# is the efforts and this share of the links. Each measurement moves the guess by this share.
RETIMING_EFFORT, SIZE_OF_A_LINK, TIME_LEARNING = (1 / 2400, 0.1, 3), 0.25, 0.3
# A program is begun if it should take at most so many times what is left, and so many milliseconds more.
HOPE, GRACE = 2, 50
# A program for a plan that breaks rules is given up after so many times the guess.
MENDING_PATIENCE = 2

# Tidying shifts tasks early so often, and rounds to so many digits.
SHIFTS, DIGITS = 3, 12
# A shift is begun only with so many seconds left for each task.
SECONDS_A_SHIFTED_TASK = 1e-5
