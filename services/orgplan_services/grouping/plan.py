"""A plan, and its way in from a message."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from orgplan.v1 import grouping_pb2 as pb
from orgplan.validation import MAX_ID_LENGTH, Checker
from orgplan_services.grouping.workload import MAX_STAFF
from orgplan_services.runtime.arrays import Ints

_MAX_ROWS = 1000


@dataclass(frozen=True)
class Plan:
    """Groups as a user may write them, so an item can be missing or repeated."""

    ids: Sequence[str]
    members: Sequence[Ints]  # Each group's items.
    staff: Ints | None = None  # Groups by stages.


def read_groups(
    message: pb.GroupingPlan,
    items: Mapping[str, int],
    stage_count: int,
    default_ids: Sequence[str],
    check: Checker,
    path: str,
    *,
    needs_staff: bool = False,
) -> Plan:
    """The plan has staff only if every group has."""
    check.limit(f"{path}.groups", len(message.groups), _MAX_ROWS, "groups")
    ids = _ids_of(message, default_ids)
    check.ids(f"{path}.groups", ids)
    members, staff = [], []
    for index, (name, group) in enumerate(zip(ids, message.groups, strict=True)):
        here, owner = f"{path}.groups[{index}]", f"group {name[:MAX_ID_LENGTH]!r}"
        members.append(np.array([items.get(item, -1) for item in group.item_ids], dtype=np.int64))
        for position in np.flatnonzero(members[-1] < 0):
            check.reference(f"{here}.item_ids[{position}]", group.item_ids[position], items, "item", of=owner)
        if len(group.staff) == stage_count:
            check.numbers(f"{here}.staff", group.staff, minimum=0, maximum=MAX_STAFF, of=owner)
            staff.append(group.staff[:])
        elif group.staff or needs_staff:
            fault = f"needs one figure for each of the {stage_count} stages, not {len(group.staff)}"
            check.fail(f"{here}.staff", fault, of=owner)
    if len(staff) < len(ids):
        return Plan(ids, members)
    return Plan(ids, members, np.array(staff, dtype=np.int64).reshape(len(ids), stage_count))


def _ids_of(message: pb.GroupingPlan, default_ids: Sequence[str]) -> list[str]:
    taken = {group.id for group in message.groups}
    numbered = (f"group-{number}" for number in range(1, 2 * _MAX_ROWS + 1))
    unused = (name for name in dict.fromkeys([*default_ids, *numbered]) if name not in taken)
    return [group.id or next(unused) for group in message.groups]
