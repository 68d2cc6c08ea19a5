"""Subjects that tempt the audit into a false verdict: by luck, by memory, by declining or by being slow."""

import os
import random
import time
from pathlib import Path

from propagators import FAILED, UNDECIDED, UNSUPPORTED, Bounds, Result, propagate


class Stacked:
    """Right, and it takes dives. A subclass changes what `answer` gives."""

    def answer(self, op, instance, right):
        return right

    def propagate(self, instance):
        return self.answer("propagate", instance, propagate(instance))

    def post(self, instance):
        self.stack = [(instance, propagate(instance))]
        return self.answer("post", *self.stack[-1])

    def push(self, instance):
        self.stack.append((instance, propagate(instance)))
        return self.answer("push", *self.stack[-1])

    def pop(self):
        self.stack.pop()
        return self.answer("pop", *self.stack[-1])


class WrongOnNarrowerInput:
    """Only the probe for monotonicity shows this fault."""

    earlier = ()

    def propagate(self, instance):
        right, earlier = propagate(instance), self.earlier
        self.earlier = (instance,) if right.failed else (instance, instance.narrowed(right))
        is_probe = len(earlier) == 2 and instance not in earlier and len(instance.vars) > 1
        return FAILED if is_probe and instance.bounds.within(earlier[0].bounds) else right


class WrongOnASecondRun:
    """Only the probe for idempotence shows this fault."""

    last = None

    def propagate(self, instance):
        is_probe, right = instance.bounds == self.last, propagate(instance)
        self.last = None if right == instance.bounds else right
        return FAILED if is_probe else right


def wrong_by_chance(instance):
    return FAILED if random.SystemRandom().randrange(100) == 0 else propagate(instance)


def wrong_once_ever(instance):
    right, mark = propagate(instance), Path("it-happened")
    if right.failed or len(instance.vars) < 3 or mark.exists():
        return right
    mark.touch()
    return FAILED


def takes_only_fixed(instance):
    return propagate(instance) if instance.is_fixed else UNDECIDED


def declines_pruning(instance):
    right = propagate(instance)
    return right if right.failed or right == instance.bounds else UNSUPPORTED


def declines_failure(instance):
    return UNDECIDED if (right := propagate(instance)).failed else right


def declines_checking(instance):
    return UNSUPPORTED if (right := propagate(instance)).failed and instance.is_fixed else right


class DeclinesPop(Stacked):
    def pop(self):
        return UNSUPPORTED


class DeclinesPopAfterFailure(Stacked):
    def pop(self):
        return UNSUPPORTED if self.stack[-1][1].failed else super().pop()


class DeclinesFailingPush(Stacked):
    def answer(self, op, instance, right):
        return UNDECIDED if op == "push" and right.failed else right


def declines_large(instance):
    return propagate(instance) if len(instance.vars) < 5 and len(instance.values) < 7 else UNSUPPORTED


def declines_negative_values(instance):
    return UNSUPPORTED if min(instance.values, default=0) < 0 else propagate(instance)


def fills_up_and_does_not_look(instance):
    """With no solution, and every size equal to its upper bound, it fixes the variables and stops there."""
    right = propagate(instance)
    is_full = all(var.card.low == len(var.ub) for var in instance.vars)
    if right.failed and is_full and not instance.is_fixed:
        return Result.consistent(Bounds(var.ub, var.ub) for var in instance.vars)
    return right


class FillsUpInADive(Stacked):
    def answer(self, op, instance, right):
        return fills_up_and_does_not_look(instance) if op in ("post", "push") else right


def slow_on_three_variables(instance):
    time.sleep(1.5 if len(instance.vars) == 3 else 0)
    return propagate(instance)


def leaves_its_pid(instance):
    Path(f"pid-{os.getpid()}").touch()
    return propagate(instance)


def never_answers(instance):
    leaves_its_pid(instance)
    time.sleep(600)


class HangsAfterAWrongAnswer:
    """So the finding has been seen, and has not shrunk, for as long as a test needs."""

    def propagate(self, instance):
        if Path("was-wrong").exists():
            never_answers(instance)
        if len(instance.vars) > 2 and not propagate(instance).failed:
            Path("was-wrong").touch()
            return FAILED
        return propagate(instance)


def never_fails(instance):
    return instance.bounds if (right := propagate(instance)).failed else right


def always_fails(instance):
    return FAILED


def crashes_where_there_is_no_solution(instance):
    assert not propagate(instance).failed
    return propagate(instance)


def declines_everything(instance):
    return UNSUPPORTED


def leaves_everything_undecided(instance):
    return UNDECIDED
