"""Stepping, going back and asking why."""

from __future__ import annotations

import pytest
import toyvm

COUNTDOWN = "0 read r1\n1 write r1\n2 addn r1 -1\n3 jgtzn r1 1\n4 halt"


@pytest.mark.parametrize("isa", ["hmmm", "hummus", "umach"])
def test_going_back_shows_each_step_as_it_was(isa: str) -> None:
    program = toyvm.example("gcd", isa)
    debugger = program.debug([12, 18])
    states = [(debugger.pc, debugger.registers, debugger.output)]
    states += [(debugger.pc, debugger.registers, debugger.output) for _ in debugger]
    result = program.run([12, 18])
    assert (debugger.numbers, len(states) - 1, len(list(result.trace()))) == ([6], result.steps, result.steps)
    assert sum(result.stats.mix.values()) == result.steps
    for state in reversed(states[:-1]):
        debugger.back()
        assert (debugger.pc, debugger.registers, debugger.output) == state


def test_stops_work_in_both_directions() -> None:
    debugger = toyvm.assemble(COUNTDOWN).debug(5)
    debugger.break_at(1, "r1 == 3")
    assert (debugger.run(), debugger.numbers) == ("breakpoint", [5, 4])
    assert (debugger.run(), debugger.outcome) == ("ended", "halted")
    assert (debugger.reverse(), debugger["r1"], debugger.outcome) == ("breakpoint", 3, None)
    debugger.clear(1)
    debugger.watch("r1")
    assert (debugger.run(), debugger["r1"]) == ("watch", 2)


def test_a_change_starts_a_new_future() -> None:
    debugger = toyvm.assemble(COUNTDOWN).run(5).debug()
    debugger.goto(4)
    debugger["r1"] = 2
    assert debugger.why("r1").kind == "set"
    debugger.run()
    assert debugger.numbers == [5, 2, 1]
    debugger.goto(1)
    debugger.command("set r1 1")
    debugger.run()
    assert debugger.numbers == [1]


def test_input_can_come_later() -> None:
    debugger = toyvm.example("division").debug()
    assert debugger.run() == "input-needed"
    debugger.feed(9)
    assert (debugger.run(), debugger.steps) == ("input-needed", 1)
    debugger.feed(None)
    assert (debugger.run(), debugger.outcome) == ("ended", "input-ended")


def test_calls_are_seen_finished_and_stepped_over() -> None:
    debugger = toyvm.assemble("0 calln r14 2\n1 halt\n2 setn r1 4\n3 add r2 r1 r1\n4 jumpr r14").debug()
    debugger.step(2)
    assert debugger.last_step and debugger.last_step.changes == [{"place": "r1", "old": 0, "new": 4}]
    assert debugger.calls == [{"address": 0, "line": 1, "target": 2}]
    assert (debugger.finish(), debugger.pc, debugger.finish()) == ("done", 1, "no-call")
    assert [(it.place, it.kind, it.line) for it in debugger.why("r2").sources] == [("r1", "constant", 3)]
    assert (debugger.goto(0), debugger.over(), debugger.steps) == ("start", "done", 4)
