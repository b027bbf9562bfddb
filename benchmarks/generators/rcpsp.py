"""Invented resource-constrained projects in the manner of PSPLIB (Kolisch and Sprecher), and job shops."""

from copy import deepcopy

import networkx as nx
import numpy as np

from orgplan.v1 import evpp_pb2 as pb

RESOURCES = 4
FIRST_TASKS = 3
MOST_NEIGHBOURS = 3


def project(tasks, seed, *, links_per_task=1.8, resource_factor=0.75, resource_strength=0.2):
    """Durations and demands run from 1 to 10.

    `resource_factor` is the share of the resources that a task uses. `resource_strength` puts each capacity
    between the largest single demand (0) and the peak of the earliest schedule (1); low is hard.
    """
    random = np.random.default_rng(seed)
    duration = random.integers(1, 11, tasks)
    uses = random.random((tasks, RESOURCES)) < (resource_factor * RESOURCES - 1) / (RESOURCES - 1)
    uses[np.arange(tasks), random.integers(RESOURCES, size=tasks)] = True
    demand = uses * random.integers(1, 11, (tasks, RESOURCES))
    links = _network(tasks, round(links_per_task * (tasks + 2)) - 2 * FIRST_TASKS, random)
    start = np.zeros(tasks, dtype=int)
    for before, after in sorted(links, key=lambda link: link[1]):
        start[after] = max(start[after], start[before] + duration[before])
    running = (start <= start[:, None]) & (start[:, None] < start + duration)
    least, most = demand.max(axis=0), (running @ demand).max(axis=0)
    return _problem(duration, demand, least + np.round(resource_strength * (most - least)), links)


def job_shop(jobs, machines, seed):
    """Each job visits every machine once, in its own order, for 1 to 99 time units."""
    random = np.random.default_rng(seed)
    machine = np.concatenate([random.permutation(machines) for _ in range(jobs)])
    links = [(task - 1, task) for task in range(len(machine)) if task % machines]
    return _problem(
        random.integers(1, 100, len(machine)), np.eye(machines)[machine], np.ones(machines), links
    )


def _network(tasks, count, random):
    """Links from lower to higher numbers, none implied by others. All but the end tasks have both kinds."""
    links, leads_to = [], np.eye(tasks, dtype=bool)
    successors, predecessors = np.zeros((2, tasks), dtype=int)

    def link(before, after):
        earlier, later = leads_to[:, before].copy(), leads_to[after].copy()
        is_full = successors[before] >= MOST_NEIGHBOURS or predecessors[after] >= MOST_NEIGHBOURS
        if is_full or leads_to[before, after] or any(earlier[a] and later[b] for a, b in links):
            return False
        links.append((before, after))
        leads_to[np.ix_(earlier, later)] = True
        successors[before] += 1
        predecessors[after] += 1
        return True

    last = tasks - FIRST_TASKS
    for after in range(FIRST_TASKS, tasks):
        any(link(before, after) for before in random.permutation(min(after, last)))
    for before in np.flatnonzero(successors[:last] == 0):
        any(
            link(before, after)
            for after in random.permutation(np.arange(max(before + 1, FIRST_TASKS), tasks))
        )
    for before, after in np.sort(random.integers(tasks, size=(50 * tasks, 2))):
        if len(links) < count and before < min(after, last) and after >= FIRST_TASKS:
            link(before, after)
    return links


def _problem(duration, demand, capacity, links):
    """Revenue falls by 1 a time unit and reaches 0 at the horizon, so the best plan is the shortest."""
    horizon = float(duration.sum())
    problem = pb.EvppProblem(horizon=horizon)
    for resource, most in enumerate(capacity):
        problem.skills.add(id=f"R{resource}", max_headcount=most)
    work = problem.projects.add(id="project", revenue=[{"value": horizon}, {"time": horizon}])
    for index, (length, needs) in enumerate(zip(duration, demand, strict=True)):
        task = work.tasks.add(id=f"T{index}")
        for resource in np.flatnonzero(needs):
            task.efforts.add(skill=f"R{resource}", curve=[{"duration": length, "headcount": needs[resource]}])
    for before, after in links:
        work.links.add(predecessor=f"T{before}", successor=f"T{after}")
    return problem


def hiring(problem, slack, seed=0):
    """A copy that asks for the cheapest whole staff to finish within `slack` times the critical path."""
    problem = deepcopy(problem)
    (work,) = problem.projects
    duration = {task.id: task.efforts[0].curve[0].duration if task.efforts else 0 for task in work.tasks}
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((task, "", length) for task, length in duration.items())
    graph.add_weighted_edges_from((a.predecessor, a.successor, duration[a.predecessor]) for a in work.links)
    problem.horizon, problem.whole_people = int(slack * nx.dag_longest_path_length(graph)), True
    work.ClearField("revenue")
    for skill, salary in zip(problem.skills, np.random.default_rng(seed).integers(1, 11, 99), strict=False):
        skill.ClearField("max_headcount")
        skill.salary = salary
    return problem


def split(problem, parts):
    """The same problem with its tasks dealt out to projects that earn nothing, and one that waits for all."""
    (work,) = problem.projects
    answer = pb.EvppProblem(horizon=problem.horizon, whole_people=problem.whole_people, skills=problem.skills)
    projects = [answer.projects.add(id=f"part {number}") for number in range(parts)]
    answer.projects.add(id="end", revenue=work.revenue, tasks=[{"id": "end"}])
    owner = {"end": "end"}
    for index, task in enumerate(work.tasks):
        project = projects[index * parts // len(work.tasks)]
        project.tasks.append(task)
        owner[task.id] = project.id
    pairs = [(link.predecessor, link.successor) for link in work.links]
    followed = {before for before, _ in pairs}
    for before, after in pairs + [(task.id, "end") for task in work.tasks if task.id not in followed]:
        if owner[before] == owner[after]:
            links = next(project for project in projects if project.id == owner[before]).links
            links.add(predecessor=before, successor=after)
        else:
            answer.project_links.add(
                predecessor_project=owner[before],
                predecessor=before,
                successor_project=owner[after],
                successor=after,
            )
    return answer
