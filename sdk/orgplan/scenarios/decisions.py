"""What a plan decides, as flat values that can be compared. Its reasons and totals are left out."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from google.protobuf.message import Message

from orgplan.scenarios.paths import row_name

Value = bool | int | float | str

# By type of plan, the weightiest first. A path that ends in another plan stands for that plan's decisions.
DECISIONS = {
    "EvppPlan": (
        "projects.selected",
        "headcounts.headcount",
        "projects.finish",
        "projects.tasks.quality",
        "projects.tasks.start",
        "projects.tasks.finish",
    ),
    "DsmPlan": ("sequence",),
    "GroupingPlan": ("groups.staff", "groups.item_ids"),
    "SchedulingPlan": (
        "starts.period",
        "outsourced.work",
        "assignments.overtime_work",
        "assignments.regular_work",
    ),
    "DispatchPlan": ("assignments.project",),
    "QualificationPlan": ("outsourced.work", "assignments.work"),
    "OrganizePlan": ("teams",),
    "StaffAndTrainPlan": ("schedule", "training"),
    "AnnualPlan": ("skills.hires", "portfolio", "staffing", "growth"),
}

_Decision = tuple[str, Value]


def decisions_of(plan: Any, base: Any) -> list[dict[str, Value]]:
    """For each kind of decision, its values by path. Groups take the names of their likes in `base`."""
    if plan.DESCRIPTOR.name == "GroupingPlan":
        plan = _with_names_of(base, plan)
    found = []
    for path in DECISIONS[plan.DESCRIPTOR.name]:
        if isinstance(inner := getattr(plan, path, None), Message):
            within = decisions_of(inner, getattr(base, path))
            found += [{f"{path}.{place}": value for place, value in each.items()} for each in within]
        else:
            found.append(dict(_values(plan, path)))
    return found


def _values(message: Any, path: str) -> Iterator[_Decision]:
    name, _, rest = path.partition(".")
    held = getattr(message, name)
    if rest:
        for row in held:
            # The dates of a project that is left out mean nothing.
            if rest == "selected" or getattr(row, "selected", True):
                yield from (
                    (f"{name}[{row_name(row)}].{place}", value) for place, value in _values(row, rest)
                )
    elif name == "sequence":
        yield from ((f"{name}[{task}].position", position) for position, task in enumerate(held, start=1))
    elif name == "item_ids":
        yield from ((f"{name}[{item}]", True) for item in held)
    elif isinstance(held, Value):
        yield name, held
    else:
        yield from ((f"{name}[{position}]", value) for position, value in enumerate(held))


def _with_names_of(base: Any, plan: Any) -> Any:
    """A group's id is only a label, so the same teams in another order are no change."""
    home = {item: group.id for group in base.groups for item in group.item_ids}
    shared = Counter(
        (index, home[item])
        for index, group in enumerate(plan.groups)
        for item in group.item_ids
        if item in home
    )
    names: dict[int, str] = {}
    for (index, name), _ in shared.most_common():
        if index not in names and name not in names.values():
            names[index] = name
    unused = (group.id for group in plan.groups if group.id not in names.values())
    renamed = type(plan)(groups=plan.groups)
    for index, group in enumerate(renamed.groups):
        group.id = names[index] if index in names else next(unused, group.id)
    return renamed
