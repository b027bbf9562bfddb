"""Small problems as dicts, and naive answers that share nothing with the service."""

import random
from functools import cache
from itertools import product

# Iravani, Dasu and Ahmadi (2011), Table 8: five forms by five stages.
TABLE_8_HOURS = [
    [10, 14, 14, 13, 12],
    [12, 9, 10, 16, 13],
    [10, 10, 13, 15, 14],
    [14, 17, 12, 10, 7],
    [6, 7, 11, 5, 15],
]
TABLE_8_COSTS = [25, 30, 45, 35, 40]


def problem_of(hours, costs, deadline, group_count=1, **more):
    return {
        "stages": [{"id": f"s{stage}", "cost": cost} for stage, cost in enumerate(costs)],
        "items": [{"id": f"i{item}", "hours": list(row)} for item, row in enumerate(hours)],
        "deadline": deadline,
        "group_count": group_count,
        **more,
    }


def random_problem(seed, items, stages, groups, *, people=2.0, ties=False):
    """`people` is about how many a stage of a group needs. `ties` adds a family and a pin."""
    draw = random.Random(seed)
    hours = [[draw.choice([0, 1, 2, 3, 5, 8, 13]) for _ in range(stages)] for _ in range(items)]
    costs = [draw.choice([1, 2.5, 4, 7, 9.37]) for _ in range(stages)]
    deadline = round(5 * items / groups / people)
    problem = problem_of(hours, costs, deadline, groups, balance_tolerance=draw.choice([0.1, 0.25, 1]))
    if ties:
        problem["items"][0]["family"] = problem["items"][2]["family"] = "pair"
        problem["items"][1]["pinned_group"] = f"group-{groups}"
    return problem


def plan_of(*groups, staff=None):
    rows = [{"item_ids": [f"i{item}" for item in group]} for group in groups]
    for row, people in zip(rows, staff or [], strict=False):
        row["staff"] = list(people)
    return {"groups": rows}


def paced_time(hours, staff):
    return sum(max(h / y for h, y in zip(row, staff, strict=True)) for row in hours)


def cheapest_staff_cost(hours, costs, deadline):
    """Tries every staff that costs no more than equal staff at all stages."""
    even = 1
    while paced_time(hours, [even] * len(costs)) > deadline + 1e-9:
        even += 1
    best = even * sum(costs)

    def extend(staff, cost):
        nonlocal best
        rest = costs[len(staff) :]
        if staff and paced_time([row[: len(staff)] for row in hours], staff) > deadline + 1e-9:
            return
        if not rest:
            best = cost
            return
        people = 1
        while cost + people * rest[0] + sum(rest[1:]) < best:
            extend([*staff, people], cost + people * rest[0])
            people += 1

    extend([], 0)
    return best


def divisions(problem):
    """Every way to give the items to the groups that obeys cap, families and pins."""
    items, count = problem["items"], problem["group_count"]
    cap = (1 + problem.get("balance_tolerance", 0.25)) * sum(sum(i["hours"]) for i in items) / count
    for choice in product(range(count), repeat=len(items)):
        homes = {}
        obeys = all(
            item.get("pinned_group", f"group-{group + 1}") == f"group-{group + 1}"
            and homes.setdefault(item.get("family", item["id"]), group) == group
            for item, group in zip(items, choice, strict=True)
        )
        groups = [tuple(i for i, chosen in enumerate(choice) if chosen == group) for group in range(count)]
        if obeys and all(sum(sum(items[i]["hours"]) for i in group) <= cap + 1e-9 for group in groups):
            yield groups


def least_cost(problem):
    """None if there is no plan."""
    costs = [stage["cost"] for stage in problem["stages"]]

    @cache
    def cost_of(group):
        return cheapest_staff_cost([problem["items"][i]["hours"] for i in group], costs, problem["deadline"])

    return min((sum(map(cost_of, groups)) for groups in divisions(problem)), default=None)


def checked_cost(problem, plan):
    """The cost of a plan message, after checking the contract's rules."""
    items = {item["id"]: item for item in problem["items"]}
    assert len(plan.groups) == problem["group_count"]
    assert sorted(name for group in plan.groups for name in group.item_ids) == sorted(items)
    average = sum(sum(item["hours"]) for item in items.values()) / len(plan.groups)
    homes, cost = {}, 0
    for group in plan.groups:
        hours = [items[name]["hours"] for name in group.item_ids]
        assert min(group.staff) >= 1
        assert sum(map(sum, hours)) <= (1 + problem.get("balance_tolerance", 0.25)) * average * (1 + 1e-8)
        assert paced_time(hours, group.staff) <= problem["deadline"] * (1 + 1e-8)
        for name in group.item_ids:
            assert (items[name].get("pinned_group") or group.id) == group.id
            assert homes.setdefault(items[name].get("family") or name, group.id) == group.id
        cost += sum(stage["cost"] * y for stage, y in zip(problem["stages"], group.staff, strict=True))
    return cost
