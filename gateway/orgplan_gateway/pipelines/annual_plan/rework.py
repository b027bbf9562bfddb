"""Pure mappings between a project and its dsm problem."""

from itertools import pairwise

from orgplan.v1 import dsm_pb2 as dsm
from orgplan.v1 import pipelines_pb2 as pb
from orgplan.v1.evpp_pb2 import LINK_TYPE_FINISH_START, LINK_TYPE_UNSPECIFIED, EvppLink


def order_problem(project: pb.OrganisationProject) -> dsm.DsmProblem:
    """A task's duration is its work, so the best order is the one with the least expected work."""
    return dsm.DsmProblem(
        tasks=[dsm.DsmTask(id=task.id, duration=sum(task.work.values())) for task in project.tasks],
        rework=project.rework,
        precedences=[
            dsm.DsmPrecedence(predecessor=link.predecessor, successor=link.successor)
            for link in project.links
        ],
    )


def missing_runs(response: dsm.DsmServiceSolveResponse) -> str:
    if len(response.plan.stages) == len(response.plan.sequence):
        return ""
    return "The order came without the tasks' expected runs, so its rework cannot be counted."


def with_rework_folded(project: pb.OrganisationProject, order: dsm.DsmPlan) -> pb.OrganisationProject:
    """Work and durations grow by each task's expected runs, and links keep the order that those assume."""
    folded = pb.OrganisationProject()
    folded.CopyFrom(project)
    folded.ClearField("rework")
    runs = {stage.task: stage.expected_runs for stage in order.stages}
    for task in folded.tasks:
        task.min_duration *= runs[task.id]
        task.max_duration *= runs[task.id]
        for skill in list(task.work):
            task.work[skill] *= runs[task.id]
    position = {task: index for index, task in enumerate(order.sequence)}
    # Coupled tasks run one after another, and a task waits for each input that the order puts before it.
    pairs = [pair for block in order.blocks for pair in pairwise(block.task_ids)]
    pairs += [
        (each.after, each.repeat) for each in project.rework if position[each.after] < position[each.repeat]
    ]
    linked = {(link.predecessor, link.successor) for link in project.links if _waits_for_finish(link)}
    for predecessor, successor in dict.fromkeys(pairs):
        if (predecessor, successor) not in linked:
            folded.links.add(predecessor=predecessor, successor=successor)
    return folded


def order_rows(project_id: str, order: dsm.DsmPlan) -> list[pb.AnnualPlanTask]:
    return [
        pb.AnnualPlanTask(
            project=project_id,
            task=stage.task,
            position=stage.position,
            expected_runs=stage.expected_runs,
            expected_work=stage.expected_work,
        )
        for stage in order.stages
    ]


def _waits_for_finish(link: EvppLink) -> bool:
    """Such a link already orders its tasks, with whatever lag or overlap the planner allows."""
    return link.type in (LINK_TYPE_UNSPECIFIED, LINK_TYPE_FINISH_START)
