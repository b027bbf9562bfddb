"""Simulated annealing over a sketch. A move changes a task or two and pushes linked tasks aside."""

import numpy as np

from orgplan_services.evpp.annealing.choice_moves import some_duration, some_value
from orgplan_services.evpp.annealing.compiled import Record, clamp, pick, stride
from orgplan_services.evpp.annealing.model import Model
from orgplan_services.evpp.annealing.sketch import (
    Sketch,
    close_draft,
    draft,
    link_holds,
    new_overlap,
    worth_keeping,
)
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.dice import allowance, below, uniform
from orgplan_services.runtime.kernels import inlined, lean_kernel, routine

SHIFT, EDGE, PACE, QUALITY, HANDOVER, SWAP, PAUSE, PROJECT, SHARE = range(9)

_MAX_PUSHED = 12
_TRIES_FOR_NEIGHBOUR = 24


@lean_kernel
def anneal_timeline(
    model: Model, sketch: Sketch, odds: Floats, rivals: Ints, temperature: float, moves: int
) -> None:
    """`rivals` lists the tasks of each skill."""
    state, dice = sketch.state[0], sketch.dice
    for _ in range(moves):
        index = below(dice, len(model.tasks))
        if not sketch.projects[model.tasks[index].project].open:
            continue
        move, surcharge = pick(dice, odds), 0.0
        if move == SHARE:
            surcharge = _change_share(model, sketch, model.tasks[index].project)
        elif move == PROJECT:
            _shift_project(model, sketch, model.tasks[index].project)
        elif move == PAUSE:
            _change_pause(model, sketch, index)
        elif move >= HANDOVER:
            _trade(model, sketch, rivals, index, move)
        else:
            _reshape(model, sketch, index, move)
        keep = state.drafted > 0 and _make_way(model, sketch)
        keep = keep and worth_keeping(model, sketch, allowance(dice, temperature) - surcharge)
        close_draft(model, sketch, keep)


@lean_kernel
def redraw(model: Model, sketch: Sketch) -> None:
    """Keeps whatever Python wrote into the `new_` fields."""
    for index in range(len(model.tasks)):
        draft(sketch, index)
    close_draft(model, sketch, worth_keeping(model, sketch, np.inf))


@inlined
def _put(sketch: Sketch, index: int, start: float, finish: float) -> None:
    draft(sketch, index)
    sketch.tasks[index].new_start, sketch.tasks[index].new_finish = start, finish


@inlined
def _put_within(model: Model, sketch: Sketch, index: int, start: float, span: float) -> None:
    """As near to this start as the task's window allows. The span is the duration and the pause."""
    facts = model.tasks[index]
    latest = min(facts.latest_start, facts.latest_finish - span)
    start = clamp(start, max(facts.earliest_start, facts.earliest_finish - span), latest)
    _put(sketch, index, start, start + span)


@inlined
def _allowed_span(facts: Record, task: Record, span: float) -> float:
    return clamp(span, facts.min_duration + task.new_pause, facts.max_duration + task.new_pause)


@inlined
def _reshape(model: Model, sketch: Sketch, index: int, move: int) -> None:
    facts, task, dice = model.tasks[index], sketch.tasks[index], sketch.dice
    start, span = task.start, task.finish - task.start
    if move == QUALITY and facts.min_quality < facts.max_quality:
        task.new_quality = some_value(task.quality, facts.min_quality, facts.max_quality, dice)
        move = PACE if uniform(dice) < 0.3 else QUALITY
    elif move in (SHIFT, QUALITY) or facts.min_duration == facts.max_duration:
        start += stride(dice) * model.typical_duration * (2.0 if uniform(dice) < 0.3 else 0.3)
        move = SHIFT
    if move in (EDGE, PACE) and facts.min_duration < facts.max_duration:
        if move == PACE:
            span = task.pause + some_duration(model, facts, span - task.pause, dice)
        else:
            span = _allowed_span(facts, task, span + (span - task.pause) * stride(dice) / 2)
        start = task.finish - span if uniform(dice) < 0.5 else start
    _put_within(model, sketch, index, start, span)


@routine
def _change_pause(model: Model, sketch: Sketch, index: int) -> None:
    """A sketch interrupts a task once at most; the list annealer may add more."""
    task, dice = sketch.tasks[index], sketch.dice
    if model.tasks[index].breaks == 0:
        return
    draw = uniform(dice)
    if task.pause == 0:
        task.new_pause, task.new_split = draw * model.typical_duration, 0.1 + 0.8 * uniform(dice)
    elif draw < 0.4:
        task.new_split = clamp(task.split + stride(dice) / 2, 0.05, 0.95)
    else:
        task.new_pause = max(0.0, task.pause + stride(dice) * model.typical_duration / 2) * (draw < 0.85)
    span = task.finish - task.start - task.pause + task.new_pause
    _put_within(model, sketch, index, task.start if uniform(dice) < 0.5 else task.finish - span, span)


@inlined
def _trade(model: Model, sketch: Sketch, rivals: Ints, index: int, move: int) -> None:
    """With a task of the same skill that starts about when this one finishes."""
    facts, task, dice = model.tasks[index], sketch.tasks[index], sketch.dice
    if facts.effort == facts.effort_end:
        return
    skill = sketch.skills[model.efforts[facts.effort + below(dice, facts.effort_end - facts.effort)].skill]
    count = skill.rival_end - skill.rival
    first, other, gap = below(dice, max(1, count - _TRIES_FOR_NEIGHBOUR + 1)), index, np.inf
    for row in range(skill.rival + first, skill.rival + min(count, first + _TRIES_FOR_NEIGHBOUR)):
        distance = abs(sketch.tasks[rivals[row]].start - task.finish)
        if distance < gap and rivals[row] != index:
            other, gap = rivals[row], distance
    if other == index or not sketch.projects[model.tasks[other].project].open:
        return
    rival, limits = sketch.tasks[other], model.tasks[other]
    span, its_span = task.finish - task.start, rival.finish - rival.start
    if move == SWAP:
        finish, its_start = rival.finish, task.start
    else:
        shift = stride(dice) * model.typical_duration / 4
        span = _allowed_span(facts, task, span + shift * (uniform(dice) < 0.6))
        its_span = _allowed_span(limits, rival, its_span - shift * (uniform(dice) < 0.6))
        finish, its_start = task.finish + shift, rival.start + shift
    _put_within(model, sketch, index, finish - span, span)
    _put_within(model, sketch, other, its_start, its_span)


@routine
def _shift_project(model: Model, sketch: Sketch, index: int) -> None:
    shift, project = 2 * stride(sketch.dice) * model.typical_duration, model.projects[index]
    if uniform(sketch.dice) * (project.task_end - project.task) < 8:
        for task in range(project.task, project.task_end):
            now = sketch.tasks[task]
            _put_within(model, sketch, task, now.start + shift, now.finish - now.start)


@routine
def _change_share(model: Model, sketch: Sketch, index: int) -> float:
    """Returns the surcharge for running in part, and for straining `requires` and `excludes`."""
    facts, project, state = model.projects[index], sketch.projects[index], sketch.state[0]
    if project.least_share == 1 or uniform(sketch.dice) * (facts.task_end - facts.task) > 8:
        return 0.0
    old = project.share
    new = project.new_share = clamp(old + stride(sketch.dice), project.least_share, 1.0)
    if new == old:
        return 0.0
    for task in range(facts.task, facts.task_end):
        draft(sketch, task)
    strain = 0.0
    for rule in model.rules:
        if index in (rule.project, rule.other):
            one, other = sketch.projects[rule.project], sketch.projects[rule.other]
            after = one.new_share - (other.new_share if rule.requires else 1 - other.new_share)
            before = one.share - (other.share if rule.requires else 1 - other.share)
            strain += (max(after, 0.0) ** 2 - max(before, 0.0) ** 2) * (one.size + other.size)
    return float(state.firmness * (20 * strain + project.size * (new * (1 - new) - old * (1 - old))))


@inlined
def _make_way(model: Model, sketch: Sketch) -> bool:
    """Pushes linked tasks until every link holds, and says whether that worked."""
    state, dice = sketch.state[0], sketch.dice
    most, may_overlap = state.drafted + _MAX_PUSHED, uniform(dice) < 0.4
    position = 0
    while position < state.drafted:
        index = sketch.drafted[position]
        facts, task = model.tasks[index], sketch.tasks[index]
        task.settled = True
        position += 1
        if position > most or not _in_window(model, facts, task):
            return False
        if task.new_start == task.start and task.new_finish == task.finish:
            continue
        incoming = facts.link_end - facts.link
        for turn in range(incoming + facts.outgoing_end - facts.outgoing):
            row = facts.link + turn if turn < incoming else model.outgoing[facts.outgoing + turn - incoming]
            link = model.links[row]
            if link_holds(model, sketch, link) and not _mend(
                model, sketch, link, turn >= incoming, may_overlap
            ):
                return False
    return True


@inlined
def _in_window(model: Model, facts: Record, task: Record) -> bool:
    early = max(facts.earliest_start - task.new_start, facts.earliest_finish - task.new_finish)
    late = max(task.new_start - facts.latest_start, task.new_finish - facts.latest_finish)
    return bool(max(early, late) <= model.instant)


@inlined
def _mend(model: Model, sketch: Sketch, link: Record, forwards: bool, may_overlap: bool) -> bool:
    """Moves the far end of a broken link, and either squeezes that task or shifts the whole of it."""
    index = link.successor if forwards else link.predecessor
    facts, task = model.tasks[index], sketch.tasks[index]
    push = new_overlap(sketch, link)
    if link.max_overlap > 0:
        before, after = sketch.tasks[link.predecessor], sketch.tasks[link.successor]
        was = (
            (before.finish if link.from_finish else before.start)
            + link.lag
            - (after.finish if link.to_finish else after.start)
        )
        if may_overlap or was > 0:
            draft(sketch, index)  # Its coordination may change even if its times do not.
        push -= link.max_overlap if may_overlap else max(was, 0.0)
    if push <= model.instant:
        return True
    if task.settled:
        return False
    span = task.new_finish - task.new_start
    squeezes = not link.to_finish if forwards else link.from_finish
    if squeezes and uniform(sketch.dice) < 0.5:
        span = _allowed_span(facts, task, span - push)
    start = task.new_start + push if forwards else task.new_finish - push - span
    _put(sketch, index, start, start + span)
    return True
