"""What stability costs in evpp: a year of monthly revisions at three prices of change."""

from statistics import mean

from benchmarks import harness
from benchmarks.generators.revisions import MONTHS, next_month, with_room
from orgplan.examples import example

SECONDS = 1.0
WEIGHTS = (0, 1, 10)
HEADERS = (
    "Weight",
    "Tasks moved a month",
    "Months moved in all",
    "Last profit",
    "Mean gain if change were free",
)


def year(first, weight, months):
    problem, plan, replies = with_room(example("evpp")), first, []
    problem.change_rules.weight = weight
    for month in range(1, months + 1):
        problem = next_month(problem, plan, month)
        replies.append(harness.solve(problem, time_limit_seconds=SECONDS).response)
        plan = replies[-1].plan
    moves = [change for reply in replies for change in reply.plan.changes if change.task]
    gain = mean(reply.plan.revision.gain_if_change_were_free for reply in replies)
    moved = sum(abs(change.delay) for change in moves)
    return (
        weight,
        f"{len(moves) / months:.1f}",
        f"{moved:.1f}",
        f"{replies[-1].summary.objective:,.0f}",
        f"{gain:,.0f}",
    )


def run(months=MONTHS):
    first = harness.solve(with_room(example("evpp")), time_limit_seconds=5 * SECONDS).response.plan
    yield harness.table(
        f"The evpp example without deadlines, revised {months} times at {SECONDS:g} s each. "
        "About half of the tasks, the same in each row, gain a fifth of their work once under way, and one "
        "person leaves.",
        HEADERS,
        [year(first, weight, months) for weight in WEIGHTS],
    )
