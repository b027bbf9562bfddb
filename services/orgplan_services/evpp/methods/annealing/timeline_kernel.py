"""Simulated annealing over a relaxed schedule. A move changes a task or two and pushes linked tasks aside."""

import numpy as np

from orgplan_services.evpp.methods.annealing import tuning
from orgplan_services.evpp.methods.annealing.choice_moves import some_duration, some_value
from orgplan_services.evpp.methods.annealing.compiled import Record, clamp, pick, stride
from orgplan_services.evpp.methods.annealing.model import Model
from orgplan_services.evpp.methods.annealing.relaxed_schedule import (
    RelaxedSchedule,
    close_move,
    link_holds,
    new_overlap,
    touch,
    worth_keeping,
)
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.kernels import inlined, internal_kernel, no_alloc_kernel
from orgplan_services.runtime.rng import RngState, metropolis_threshold, randint, uniform

# The moves, in the order of `tuning.TIMELINE_ODDS`.
SHIFT, EDGE, PACE, QUALITY, HANDOVER, SWAP, PAUSE, PROJECT, SHARE = range(9)


@no_alloc_kernel
def anneal_timeline(
    model: Model, relaxed: RelaxedSchedule, odds: Floats, rivals: Ints, temperature: float, moves: int
) -> None:
    """`rivals` lists the tasks of each skill. Tasks take turns, which keeps their data in the cache."""
    state, rng = relaxed.state[0], relaxed.rng
    for _ in range(moves):
        state.turn = state.turn + 1 if state.turn + 1 < tuning.MOVES_A_TURN * len(model.tasks) else 0
        index = state.turn // tuning.MOVES_A_TURN
        if model.tasks[index].is_fixed or not relaxed.projects[model.tasks[index].project].open:
            continue
        move, surcharge = pick(rng, odds), 0.0
        if move == SHARE:
            surcharge = _change_share(model, relaxed, model.tasks[index].project)
        elif move == PROJECT:
            _shift_project(model, relaxed, index)
        elif move == PAUSE:
            _change_pause(model, relaxed, index)
        elif move >= HANDOVER:
            _move_pair(model, relaxed, rivals, index, move)
        else:
            _reshape(model, relaxed, index, move)
        keep = state.touched > 0 and _push_linked(model, relaxed)
        keep = keep and worth_keeping(model, relaxed, metropolis_threshold(rng, temperature) - surcharge)
        close_move(model, relaxed, keep)


@no_alloc_kernel
def commit_all(model: Model, relaxed: RelaxedSchedule) -> None:
    """Keeps whatever Python wrote into the `new_` fields."""
    for index in range(len(model.tasks)):
        touch(relaxed, index)
    close_move(model, relaxed, worth_keeping(model, relaxed, np.inf))


@inlined
def _put(relaxed: RelaxedSchedule, index: int, start: float, finish: float) -> None:
    touch(relaxed, index)
    relaxed.tasks[index].new_start, relaxed.tasks[index].new_finish = start, finish


@inlined
def _put_within(model: Model, relaxed: RelaxedSchedule, index: int, start: float, span: float) -> None:
    """As near to this start as the task's window allows. The span is the duration and the pause."""
    facts = model.tasks[index]
    latest = min(facts.latest_start, facts.latest_finish - span)
    start = clamp(start, max(facts.earliest_start, facts.earliest_finish - span), latest)
    _put(relaxed, index, start, start + span)


@inlined
def _allowed_span(facts: Record, task: Record, span: float) -> float:
    return clamp(span, facts.min_duration + task.new_pause, facts.max_duration + task.new_pause)


@inlined
def _long_shift(model: Model, facts: Record, rng: RngState) -> float:
    """Some reach across the task's window, since under tight caps the only room may be far away."""
    if uniform(rng) < tuning.FAR_SHIFT_RATE:
        return float((2 * uniform(rng) - 1) * (facts.latest_start - facts.earliest_start))
    return stride(rng) * tuning.LONG_SHIFT * model.typical_duration


@inlined
def _reshape(model: Model, relaxed: RelaxedSchedule, index: int, move: int) -> None:
    facts, task, rng = model.tasks[index], relaxed.tasks[index], relaxed.rng
    start, span = task.start, task.finish - task.start
    if move == QUALITY and facts.min_quality < facts.max_quality:
        task.new_quality = some_value(task.quality, facts.min_quality, facts.max_quality, rng)
        move = PACE if uniform(rng) < tuning.TIMELINE_PACE_WITH_QUALITY else QUALITY
    elif move in (SHIFT, QUALITY) or facts.min_duration == facts.max_duration:
        is_long = uniform(rng) < tuning.LONG_SHIFT_RATE
        start += (
            _long_shift(model, facts, rng)
            if is_long
            else stride(rng) * tuning.SHORT_SHIFT * model.typical_duration
        )
        move = SHIFT
    if move in (EDGE, PACE) and facts.min_duration < facts.max_duration:
        if move == PACE:
            span = task.pause + some_duration(model, facts, span - task.pause, rng)
        else:
            span = _allowed_span(facts, task, span + (span - task.pause) * stride(rng) / 2)
        start = task.finish - span if randint(rng, 2) else start
    _put_within(model, relaxed, index, start, span)


@internal_kernel
def _change_pause(model: Model, relaxed: RelaxedSchedule, index: int) -> None:
    """A relaxed schedule interrupts a task once at most; the list annealer may add more."""
    task, rng = relaxed.tasks[index], relaxed.rng
    if model.tasks[index].breaks == 0:
        return
    draw = uniform(rng)
    if task.pause == 0:
        task.new_pause, task.new_split = (
            draw * model.typical_duration,
            clamp(uniform(rng), tuning.LEAST_SPLIT, 1 - tuning.LEAST_SPLIT),
        )
    elif draw < tuning.PAUSE_DRAWS[0]:
        task.new_split = clamp(task.split + stride(rng) / 2, tuning.LEAST_SPLIT, 1 - tuning.LEAST_SPLIT)
    else:
        task.new_pause = max(0.0, task.pause + stride(rng) * model.typical_duration / 2) * (
            draw < tuning.PAUSE_DRAWS[1]
        )
    span = task.finish - task.start - task.pause + task.new_pause
    _put_within(model, relaxed, index, task.start if randint(rng, 2) else task.finish - span, span)


@inlined
def _move_pair(model: Model, relaxed: RelaxedSchedule, rivals: Ints, index: int, move: int) -> None:
    """With a task of the same skill that starts about when this one finishes."""
    facts, task, rng = model.tasks[index], relaxed.tasks[index], relaxed.rng
    if facts.effort == facts.effort_end:
        return
    skill = relaxed.skills[model.efforts[facts.effort + randint(rng, facts.effort_end - facts.effort)].skill]
    count = skill.rival_end - skill.rival
    first, other, gap = randint(rng, max(1, count - tuning.NEIGHBOUR_TRIES + 1)), index, np.inf
    for row in range(skill.rival + first, skill.rival + min(count, first + tuning.NEIGHBOUR_TRIES)):
        distance = abs(relaxed.tasks[rivals[row]].start - task.finish)
        if distance < gap and rivals[row] != index:
            other, gap = rivals[row], distance
    if other == index or not relaxed.projects[model.tasks[other].project].open:
        return
    rival, limits = relaxed.tasks[other], model.tasks[other]
    span, its_span = task.finish - task.start, rival.finish - rival.start
    if move == SWAP:
        finish, its_start = rival.finish, task.start
    else:
        shift = stride(rng) * model.typical_duration / 4
        span = _allowed_span(facts, task, span + shift * (uniform(rng) < tuning.HANDOVER_RESIZE_RATE))
        its_span = _allowed_span(
            limits, rival, its_span - shift * (uniform(rng) < tuning.HANDOVER_RESIZE_RATE)
        )
        finish, its_start = task.finish + shift, rival.start + shift
    _put_within(model, relaxed, index, finish - span, span)
    _put_within(model, relaxed, other, its_start, its_span)


@internal_kernel
def _shift_project(model: Model, relaxed: RelaxedSchedule, index: int) -> None:
    project = model.projects[model.tasks[index].project]
    shift = _long_shift(model, model.tasks[index], relaxed.rng)
    if uniform(relaxed.rng) * (project.task_end - project.task) < tuning.PROJECT_MOVE_TASKS:
        for task in range(project.task, project.task_end):
            now = relaxed.tasks[task]
            _put_within(model, relaxed, task, now.start + shift, now.finish - now.start)


@internal_kernel
def _change_share(model: Model, relaxed: RelaxedSchedule, index: int) -> float:
    """Returns the surcharge for running in part, and for straining `requires` and `excludes`."""
    facts, project, state = model.projects[index], relaxed.projects[index], relaxed.state[0]
    if (
        project.least_share == 1
        or uniform(relaxed.rng) * (facts.task_end - facts.task) > tuning.PROJECT_MOVE_TASKS
    ):
        return 0.0
    old = project.share
    new = project.new_share = clamp(old + stride(relaxed.rng), project.least_share, 1.0)
    if new == old:
        return 0.0
    for task in range(facts.task, facts.task_end):
        touch(relaxed, task)
    strain = 0.0
    for rule in model.rules:
        if index in (rule.project, rule.other):
            one, other = relaxed.projects[rule.project], relaxed.projects[rule.other]
            after = one.new_share - (other.new_share if rule.requires else 1 - other.new_share)
            before = one.share - (other.share if rule.requires else 1 - other.share)
            strain += (max(after, 0.0) ** 2 - max(before, 0.0) ** 2) * (one.size + other.size)
    return float(
        state.firmness * (tuning.RULE_FIRMNESS * strain + project.size * (new * (1 - new) - old * (1 - old)))
    )


@inlined
def _push_linked(model: Model, relaxed: RelaxedSchedule) -> bool:
    """Pushes linked tasks until every link holds, and says whether that worked."""
    state, rng = relaxed.state[0], relaxed.rng
    most, may_overlap = state.touched + tuning.MOST_PUSHED, uniform(rng) < tuning.OVERLAP_RATE
    position = 0
    while position < state.touched:
        index = relaxed.touched[position]
        facts, task = model.tasks[index], relaxed.tasks[index]
        task.settled = True
        position += 1
        if position > most or not _in_window(model, facts, task):
            return False
        in_place = task.new_start == task.start and task.new_finish == task.finish
        incoming = facts.link_end - facts.link
        for turn in range(incoming + facts.outgoing_end - facts.outgoing):
            row = facts.link + turn if turn < incoming else model.outgoing[facts.outgoing + turn - incoming]
            link = model.links[row]
            # A task may be in place because one link pushed it back to where another cannot have it.
            if (
                in_place
                and not relaxed.tasks[link.predecessor if turn < incoming else link.successor].settled
            ):
                continue
            if link_holds(model, relaxed, link) and not _restore_link(
                model, relaxed, link, turn >= incoming, may_overlap
            ):
                return False
    return True


@inlined
def _in_window(model: Model, facts: Record, task: Record) -> bool:
    early = max(facts.earliest_start - task.new_start, facts.earliest_finish - task.new_finish)
    late = max(task.new_start - facts.latest_start, task.new_finish - facts.latest_finish)
    return bool(max(early, late) <= model.instant)


@inlined
def _restore_link(
    model: Model, relaxed: RelaxedSchedule, link: Record, forwards: bool, may_overlap: bool
) -> bool:
    """Moves the far end of a broken link, and either squeezes that task or shifts the whole of it."""
    index = link.successor if forwards else link.predecessor
    facts, task = model.tasks[index], relaxed.tasks[index]
    push = new_overlap(relaxed, link)
    if link.max_overlap > 0:
        before, after = relaxed.tasks[link.predecessor], relaxed.tasks[link.successor]
        was = (
            (before.finish if link.from_finish else before.start)
            + link.lag
            - (after.finish if link.to_finish else after.start)
        )
        if may_overlap or was > 0:
            touch(relaxed, index)  # Its coordination may change even if its times do not.
        push -= link.max_overlap if may_overlap else max(was, 0.0)
    if push <= model.instant:
        return True
    if task.settled:
        return False
    span = task.new_finish - task.new_start
    squeezes = not link.to_finish if forwards else link.from_finish
    if squeezes and randint(relaxed.rng, 2):
        span = _allowed_span(facts, task, span - push)
    start = task.new_start + push if forwards else task.new_finish - push - span
    _put(relaxed, index, start, start + span)
    return True
