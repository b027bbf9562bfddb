"""Checks an organisation and fills in its defaults. The services check links, rework and revenue."""

from collections.abc import Mapping
from typing import Any

from orgplan.v1 import pipelines_pb2 as pb
from orgplan.validation import Checker
from orgplan_gateway.pipelines.learning import MAX_EFFICIENCY, MIN_EFFICIENCY, check_learning

MAX_PERIODS = 520
MAX_SKILLS = 1000
MAX_PEOPLE = 5000
MAX_PROJECTS = 1000
MAX_TASKS = 50_000
MAX_HIRES = 1000


def completed(problem: pb.AnnualPlanProblem) -> pb.AnnualPlanProblem:
    """A checked copy with every default filled in."""
    organisation = pb.AnnualPlanProblem()
    with Checker("problem") as check:
        check.limit("skills", len(problem.skills), MAX_SKILLS, "skills")
        check.limit("people", len(problem.people), MAX_PEOPLE, "people")
        check.limit("projects", len(problem.projects), MAX_PROJECTS, "projects")
        check.limit("projects", sum(len(project.tasks) for project in problem.projects), MAX_TASKS, "tasks")
        organisation.CopyFrom(problem)
        _fill(organisation, periods=12, overtime_pay=1.5)
        check.number("periods", organisation.periods, minimum=1, maximum=MAX_PERIODS)
        check.number("overtime_share", organisation.overtime_share, minimum=0, maximum=1)
        check.number("overtime_pay", organisation.overtime_pay, minimum=1, maximum=1000)
        skills = _complete_skills(check, organisation)
        people = _complete_people(check, organisation, skills)
        check.ids("projects", (project.id for project in organisation.projects))
        for index, project in enumerate(organisation.projects):
            _complete_tasks(check, f"projects[{index}]", project, skills)
        check_learning(check, organisation.learning, organisation.targets, people, skills)
    return organisation


def _fill(message: Any, **defaults: float) -> None:
    for name, value in defaults.items():
        if not message.HasField(name):
            setattr(message, name, value)


def _complete_skills(check: Checker, organisation: pb.AnnualPlanProblem) -> dict[str, int]:
    for index, skill in enumerate(organisation.skills):
        path, owner = f"skills[{index}]", f"skill {skill.id!r}"
        _fill(skill, max_hires=MAX_HIRES, hire_efficiency=1.0)
        for name in ("salary", "hiring_cost", "external_cost"):
            check.number(f"{path}.{name}", getattr(skill, name), minimum=0, of=owner)
        check.number(f"{path}.max_hires", skill.max_hires, minimum=0, maximum=MAX_HIRES, of=owner)
        _check_efficiency(check, f"{path}.hire_efficiency", skill.hire_efficiency, owner)
    return check.ids("skills", (skill.id for skill in organisation.skills))


def _complete_people(
    check: Checker, organisation: pb.AnnualPlanProblem, skills: Mapping[str, int]
) -> dict[str, int]:
    for index, person in enumerate(organisation.people):
        path, owner = f"people[{index}]", f"person {person.id!r}"
        for skill, efficiency in person.efficiency.items():
            check.reference(f"{path}.efficiency[{skill!r}]", skill, skills, "skill", of=owner)
            _check_efficiency(check, f"{path}.efficiency[{skill!r}]", efficiency, owner)
        check.number(f"{path}.salary", person.salary, minimum=0, of=owner)
        check.numbers(f"{path}.availability", person.availability, minimum=0, maximum=1, of=owner)
        if (home := check.reference(f"{path}.skill", person.skill, skills, "skill", of=owner)) >= 0:
            _fill(person, salary=organisation.skills[home].salary)
            person.efficiency.setdefault(person.skill, 1.0)
        if not person.availability:
            person.availability.append(1.0)
    return check.ids("people", (person.id for person in organisation.people))


def _complete_tasks(
    check: Checker, at: str, project: pb.OrganisationProject, skills: Mapping[str, int]
) -> None:
    tasks = check.ids(f"{at}.tasks", (task.id for task in project.tasks), of=f"project {project.id!r}")
    for index, link in enumerate(project.links):
        for end in ("predecessor", "successor"):
            check.reference(
                f"{at}.links[{index}].{end}", getattr(link, end), tasks, "task", of=f"project {project.id!r}"
            )
    for index, task in enumerate(project.tasks):
        path, owner = f"{at}.tasks[{index}]", f"task {task.id!r} of {project.id!r}"
        for skill, work in task.work.items():
            check.reference(f"{path}.work[{skill!r}]", skill, skills, "skill", of=owner)
            check.number(f"{path}.work[{skill!r}]", work, minimum=0, of=owner)
        check.number(f"{path}.release", task.release, minimum=0, of=owner)
        above = 0 if task.work else None
        if check.number(f"{path}.min_duration", task.min_duration, minimum=0, above=above, of=owner):
            _fill(task, max_duration=3 * task.min_duration)
            check.number(f"{path}.max_duration", task.max_duration, minimum=task.min_duration, of=owner)
            check.require(
                task.work or not task.min_duration,
                f"{path}.work",
                "is needed with a duration; for a wait, use a link's lag",
                of=owner,
            )


def _check_efficiency(check: Checker, path: str, efficiency: float, owner: str) -> None:
    check.number(path, efficiency, minimum=MIN_EFFICIENCY, maximum=MAX_EFFICIENCY, of=owner)
