"""Random firms, with values in the ranges of Bishop's chapter 6."""

import numpy as np

from orgplan.v1.dispatch_pb2 import DispatchProblem


def random_firm(projects: int, resources: int, *, seed: int, most_phases: int = 3) -> DispatchProblem:
    """Each resource does two or three task types. Due dates are spread over the time that the work needs."""
    random = np.random.default_rng(seed)
    task_types = [f"T{number + 1}" for number in range(max(3, min(8, resources // 2)))]
    problem = DispatchProblem()
    for number in range(resources):
        own = task_types[number % len(task_types) :: max(2, resources)]
        others = random.choice(task_types, 2 if len(task_types) > 3 else 1, replace=False).tolist()
        rates = {name: round(random.uniform(0.7, 1.3), 2) for name in [*own, *others]}
        problem.resources.add(id=f"R{number + 1}", rates=rates)
    staffed = sorted({name for resource in problem.resources for name in resource.rates})
    busy_until = 1.25 * (1 + most_phases) * projects / resources
    for number in range(projects):
        project = problem.projects.add(
            id=f"P{number + 1}", revenue=random.integers(150, 261), delay_cost=random.integers(5, 21)
        )
        for _ in range(random.integers(1, most_phases + 1)):
            hold = random.choice([0, 0, 0.5, 1])
            project.phases.add(task_type=random.choice(staffed), work=random.integers(1, 5), hold=hold)
        project.due = round(sum(phase.work for phase in project.phases) + random.uniform(0, 0.8) * busy_until)
    return problem
