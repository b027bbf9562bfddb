"""Finds every fault in a problem message."""

import math
from collections.abc import Iterator, Mapping, Sequence

import networkx as nx

from orgplan.v1 import evpp_pb2 as pb
from orgplan.validation import MAX_MAGNITUDE, Checker
from orgplan_services.evpp.data.availability import check_availability
from orgplan_services.evpp.data.efforts import Caps, caps_of, duration_range, max_people_of
from orgplan_services.evpp.data.revising import check_revising

MAX_SKILLS = 1_000
MAX_PROJECTS = 10_000
MAX_TASKS = 50_000
MAX_EFFORTS = 200_000
MAX_LINKS = 500_000
MAX_CURVE_POINTS = 1_000
MAX_POINTS = 1_000_000
MAX_INTERRUPTIONS = 1_000
MAX_NAME_LENGTH = 1_000
_LEAST_TEAM = 1e-6
_SHOWN_IN_CYCLE = 20
_TASK_MAXIMA = {
    **dict.fromkeys(("release", "deadline", "quality_revenue_loss", "due", "lateness_cost"), MAX_MAGNITUDE),
    "min_quality": 1,
    "max_interruptions": MAX_INTERRUPTIONS,
}

Positions = Mapping[str, int]
TaskKey = tuple[str, str]


def check_problem(message: pb.EvppProblem, check: Checker) -> None:
    _check_sizes(message, check)
    check.number("horizon", message.horizon, above=0)
    skills = check.ids("skills", (skill.id for skill in message.skills))
    for index, skill in enumerate(message.skills):
        _check_skill(skill, message.whole_people, f"skills[{index}]", check)
    projects = check.ids("projects", (project.id for project in message.projects))
    caps = caps_of(message)
    tasks = [
        _check_project(project, skills, caps, projects, f"projects[{index}]", check)
        for index, project in enumerate(message.projects)
    ]
    for index, link in enumerate(message.project_links):
        path = f"project_links[{index}]"
        for end in ("predecessor", "successor"):
            name = getattr(link, f"{end}_project")
            if (project := check.reference(f"{path}.{end}_project", name, projects, "project")) >= 0:
                check.reference(
                    f"{path}.{end}", getattr(link, end), tasks[project], "task", of=f"project {name!r}"
                )
        _check_link_terms(link, path, check)
    _check_task_pins(message, projects, tasks, check)
    _check_project_pins(message, projects, check)
    check_availability(message, check)
    check_revising(message, projects, tasks, check)
    _check_cycles(message, projects, tasks, check)


def _check_sizes(message: pb.EvppProblem, check: Checker) -> None:
    projects = message.projects
    check.limit("skills", len(message.skills), MAX_SKILLS, "skills")
    check.limit("projects", len(projects), MAX_PROJECTS, "projects")
    check.limit("projects", sum(len(project.tasks) for project in projects), MAX_TASKS, "tasks")
    check.limit("task_pins", len(message.task_pins), MAX_TASKS, "pins")
    check.limit("project_pins", len(message.project_pins), MAX_PROJECTS, "pins")
    links = sum(len(project.links) + len(project.requires) + len(project.excludes) for project in projects)
    check.limit("projects", links + len(message.project_links), MAX_LINKS, "links")
    tasks = [task for project in projects for task in project.tasks]
    check.limit("projects", sum(len(task.efforts) for task in tasks), MAX_EFFORTS, "efforts")
    points = sum(len(effort.curve) for task in tasks for effort in task.efforts[:])
    check.limit("projects", points + sum(len(project.revenue) for project in projects), MAX_POINTS, "points")


def _check_skill(skill: pb.EvppSkill, whole_people: bool, path: str, check: Checker) -> None:
    of = f"skill {skill.id!r:.80}"
    fields = (
        "salary",
        "min_headcount",
        "max_headcount",
        "current_headcount",
        "hiring_cost",
        "letting_go_cost",
    )
    valid = {
        field: check.number(f"{path}.{field}", getattr(skill, field), minimum=0, of=of) for field in fields
    }
    if skill.HasField("max_headcount") and valid["min_headcount"] and valid["max_headcount"]:
        least = math.ceil(skill.min_headcount) if whole_people else skill.min_headcount
        fault = f"must be at least the minimum headcount of {least:g}, not {skill.max_headcount:g}"
        check.require(skill.max_headcount >= least, f"{path}.max_headcount", fault, of=of)


def _check_project(
    project: pb.EvppProject, skills: Positions, caps: Caps, projects: Positions, path: str, check: Checker
) -> Positions:
    of = f"project {project.id!r:.80}"
    _check_name(project.name, path, check, of)
    check.number(f"{path}.deadline", project.deadline, minimum=0, of=of)
    check.limit(f"{path}.revenue", len(project.revenue), MAX_CURVE_POINTS, "points")
    for index, point in enumerate(project.revenue):
        check.number(f"{path}.revenue[{index}].time", point.time, of=of)
        check.number(f"{path}.revenue[{index}].value", point.value, of=of)
    _check_rising([point.time for point in project.revenue], f"{path}.revenue", "time", check, of)
    for field in ("requires", "excludes"):
        for index, other in enumerate(getattr(project, field)):
            check.reference(f"{path}.{field}[{index}]", other, projects, "project", of=of)
            check.require(other != project.id, f"{path}.{field}[{index}]", "must name another project", of=of)
    tasks = check.ids(f"{path}.tasks", (task.id for task in project.tasks), of=of)
    for index, task in enumerate(project.tasks):
        _check_task(task, skills, caps, f"{path}.tasks[{index}]", check, f"task {task.id!r:.80} of {of}")
    for index, link in enumerate(project.links):
        here = f"{path}.links[{index}]"
        check.reference(f"{here}.predecessor", link.predecessor, tasks, "task", of=of)
        check.reference(f"{here}.successor", link.successor, tasks, "task", of=of)
        _check_link_terms(link, here, check)
    return tasks


def _check_name(name: str, path: str, check: Checker, of: str) -> None:
    if len(name) > MAX_NAME_LENGTH:
        check.fail(f"{path}.name", f"is longer than {MAX_NAME_LENGTH:,} characters", of=of)


def _check_rising(values: Sequence[float], path: str, field: str, check: Checker, of: str) -> None:
    for index in range(1, len(values)):
        if values[index] <= values[index - 1]:
            fault = f"must be above the {values[index - 1]:g} of the point before, not {values[index]:g}"
            check.fail(f"{path}[{index}].{field}", fault, of=of)


def _check_task(task: pb.EvppTask, skills: Positions, caps: Caps, path: str, check: Checker, of: str) -> None:
    _check_name(task.name, path, check, of)
    for field, most in _TASK_MAXIMA.items():
        if not 0 <= (value := getattr(task, field)) <= most:
            check.number(f"{path}.{field}", value, minimum=0, maximum=most, of=of)
    efforts = task.efforts[:]  # A slice is quicker to walk.
    check.ids(f"{path}.efforts", [effort.skill for effort in efforts], field="skill", of=of)
    if task.marks_start and any(
        effort.work or any(point.duration for point in effort.curve) for effort in efforts
    ):
        check.fail(f"{path}.marks_start", "is only for a milestone", of=of)
    faults = len(check.violations)
    for index, effort in enumerate(efforts):
        here = f"{path}.efforts[{index}]"
        check.reference(f"{here}.skill", effort.skill, skills, "skill", of=of)
        _check_effort(effort, here, check, of)
    if len(check.violations) == faults and len(efforts) > 1:
        least, most = duration_range(task, caps)
        if least > most:
            fault = f"the curves share no duration: one starts at {least:g} and another ends at {most:g}"
            check.fail(f"{path}.efforts", fault, of=of)


def _is_sound_curve(effort: pb.EvppEffort) -> bool:
    """Spares a large portfolio the wording of a path for each of its points."""
    if effort.HasField("work") or effort.HasField("max_people") or effort.HasField("min_people"):
        return False
    curve, before = effort.curve[: MAX_CURVE_POINTS + 1], -math.ulp(0.0)
    for point in curve:
        duration = point.duration
        if not (before < duration <= MAX_MAGNITUDE and 0 <= point.headcount <= MAX_MAGNITUDE):
            return False
        before = duration
    return 0 < len(curve) <= MAX_CURVE_POINTS


def _check_effort(effort: pb.EvppEffort, path: str, check: Checker, of: str) -> None:
    if _is_sound_curve(effort):
        return
    teams = [field for field in ("max_people", "min_people") if effort.HasField(field)]
    if effort.HasField("work"):
        check.require(not effort.curve, f"{path}.work", "give either work or a curve, not both", of=of)
        check.number(f"{path}.work", effort.work, minimum=0, of=of)
        for field in teams:
            check.number(f"{path}.{field}", getattr(effort, field), above=0, minimum=_LEAST_TEAM, of=of)
        if effort.min_people > (most := max_people_of(effort)) > 0:
            check.number(f"{path}.min_people", effort.min_people, maximum=most, of=of)
        return
    for field in teams:
        check.fail(f"{path}.{field}", "needs `work` beside it", of=of)
    check.limit(f"{path}.curve", len(effort.curve), MAX_CURVE_POINTS, "points")
    check.require(effort.curve, f"{path}.curve", "needs at least one point, or `work` in its place", of=of)
    for position, point in enumerate(effort.curve):
        check.number(f"{path}.curve[{position}].duration", point.duration, minimum=0, of=of)
        check.number(f"{path}.curve[{position}].headcount", point.headcount, minimum=0, of=of)
    _check_rising([point.duration for point in effort.curve], f"{path}.curve", "duration", check, of)


def _check_link_terms(link: pb.EvppLink | pb.EvppProjectLink, path: str, check: Checker) -> None:
    if link.type == pb.LINK_TYPE_UNSPECIFIED and link.lag == link.max_overlap == link.coordination == 0:
        return
    of = f"link from {link.predecessor!r:.80} to {link.successor!r:.80}"
    if not pb.LINK_TYPE_UNSPECIFIED <= link.type <= pb.LINK_TYPE_START_FINISH:
        check.fail(f"{path}.type", f"unknown link type {link.type}", of=of)
    check.number(f"{path}.lag", link.lag, of=of)
    check.number(f"{path}.max_overlap", link.max_overlap, minimum=0, of=of)
    check.number(f"{path}.coordination", link.coordination, minimum=0, of=of)


def _check_task_pins(
    message: pb.EvppProblem, projects: Positions, tasks: Sequence[Positions], check: Checker
) -> None:
    seen: dict[TaskKey, int] = {}
    for index, pin in enumerate(message.task_pins):
        path, of = f"task_pins[{index}]", f"task {pin.task!r:.80} of project {pin.project!r:.80}"
        first = seen.setdefault((pin.project, pin.task), index)
        check.require(first == index, path, f"the task is already pinned at task_pins[{first}]", of=of)
        if check.number(f"{path}.start", pin.start, minimum=0, of=of) and pin.HasField("finish"):
            check.number(f"{path}.finish", pin.finish, minimum=pin.start, of=of)
        check.require(
            pin.HasField("start") or not pin.may_exceed_cap,
            f"{path}.start",
            "is needed beside may_exceed_cap",
            of=of,
        )
        if (project := check.reference(f"{path}.project", pin.project, projects, "project")) < 0:
            continue
        position = check.reference(f"{path}.task", pin.task, tasks[project], "task", of=of)
        if position >= 0 and pin.HasField("quality"):
            least = min_quality_of(message.projects[project].tasks[position])
            check.number(f"{path}.quality", pin.quality, minimum=least, maximum=1, of=of)


def min_quality_of(task: pb.EvppTask) -> float:
    return task.min_quality if task.HasField("min_quality") else 1.0


def _check_project_pins(message: pb.EvppProblem, projects: Positions, check: Checker) -> None:
    check.ids("project_pins", (pin.project for pin in message.project_pins), field="project")
    has_pinned_task = {pin.project for pin in message.task_pins}
    for index, pin in enumerate(message.project_pins):
        path, of = f"project_pins[{index}]", f"project {pin.project!r:.80}"
        project = check.reference(f"{path}.project", pin.project, projects, "project")
        if project >= 0 and not pin.selected:
            optional, unpinned = message.projects[project].optional, pin.project not in has_pinned_task
            check.require(optional, f"{path}.selected", "only an optional project can be left out", of=of)
            check.require(unpinned, f"{path}.selected", "a project with a pinned task must run", of=of)


def all_links(message: pb.EvppProblem) -> Iterator[tuple[TaskKey, TaskKey, pb.EvppLink | pb.EvppProjectLink]]:
    """Each link with its predecessor and successor as (project id, task id)."""
    for project in message.projects:
        for link in project.links:
            yield (project.id, link.predecessor), (project.id, link.successor), link
    for cross in message.project_links:
        yield (
            (cross.predecessor_project, cross.predecessor),
            (cross.successor_project, cross.successor),
            cross,
        )


def _links_lead_forward(message: pb.EvppProblem, projects: Positions, tasks: Sequence[Positions]) -> bool:
    """In the order of listing, which rules out a cycle without building a graph."""

    def position(key: TaskKey) -> tuple[int, int]:
        project = projects[key[0]]
        return project, tasks[project][key[1]]

    try:
        return all(position(before) < position(after) for before, after, _ in all_links(message))
    except KeyError:
        return False


def _check_cycles(
    message: pb.EvppProblem, projects: Positions, tasks: Sequence[Positions], check: Checker
) -> None:
    """Names one cycle of each knot of links, at the link that closes it."""
    if _links_lead_forward(message, projects, tasks):
        return
    graph: nx.DiGraph[TaskKey] = nx.DiGraph()
    for position, (before, after, _) in enumerate(all_links(message)):
        graph.add_edge(before, after, position=position)
    if nx.is_directed_acyclic_graph(graph):
        return
    paths = [
        f"projects[{index}].links[{position}]"
        for index, project in enumerate(message.projects)
        for position in range(len(project.links))
    ] + [f"project_links[{position}]" for position in range(len(message.project_links))]
    for knot in nx.strongly_connected_components(graph):
        first = min(knot)
        if len(knot) > 1 or graph.has_edge(first, first):
            cycle = nx.find_cycle(graph.subgraph(knot), first)
            names = ["/".join(before) for before, *_ in cycle]
            shown = names if len(names) <= _SHOWN_IN_CYCLE else [*names[:_SHOWN_IN_CYCLE], "…"]
            closing = max(graph[edge[0]][edge[1]]["position"] for edge in cycle)
            check.fail(paths[closing], f"closes a cycle: {' → '.join([*shown, names[0]])}")
