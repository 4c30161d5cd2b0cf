"""Ctrl-C, and other threads."""

from __future__ import annotations

import _thread
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import toyvm

# Three nested counters, whose state never repeats.
LONG = """
0 setn r5 127
1 mul r5 r5 r5
2 addn r1 1
3 sub r4 r1 r5
4 jltzn r4 2
5 setn r1 0
6 addn r2 1
7 sub r4 r2 r5
8 jltzn r4 2
9 setn r2 0
10 addn r3 1
11 sub r4 r3 r5
12 jltzn r4 2
13 halt
"""


def interrupt(work: Callable[[], object]) -> None:
    """The timer is a Python thread, so this also fails if the work keeps other threads from going on."""
    timer = threading.Timer(0.2, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work()
    timer.join()


@pytest.mark.parametrize(
    "work",
    [
        lambda program: program(),
        lambda program: program.run(),
        lambda program: program.check(lambda _: [], range(9), max_steps=2**60),
        lambda program: toyvm.example("division").check(lambda a, b: None, range(2**40), range(9)),
        lambda program: toyvm.compare([program, program], range(2**20), max_steps=10_000),
    ],
)
def test_ctrl_c_stops_long_work(work: Callable[[toyvm.Program], object]) -> None:
    interrupt(lambda: work(toyvm.assemble(LONG)))


def test_ctrl_c_stops_grading(tmp_path: Path) -> None:
    for name in ("reference", "submission"):
        (tmp_path / f"{name}.hmmm").write_text(toyvm.example("gcd").source)
    case = 'name = "all"\nranges = ["1..30000", "1..30000"]\nreference = "reference.hmmm"\n'
    (tmp_path / "hw.toml").write_text(f'isa = "hmmm"\n[[case]]\n{case}')
    interrupt(lambda: toyvm.grade(tmp_path / "hw.toml", tmp_path / "submission.hmmm"))


def test_an_interrupted_debugger_goes_on() -> None:
    debugger = toyvm.assemble(LONG).debug()
    interrupt(debugger.run)
    reached = debugger.steps
    assert (debugger.back(), debugger.steps, debugger.step(2), debugger.steps) == (
        "done",
        reached - 1,
        "done",
        reached + 1,
    )


def test_threads_share_programs_and_debuggers() -> None:
    program, debugger = toyvm.example("division", "hummus"), toyvm.assemble(LONG).debug()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda a: program(a, 3), range(256))) == [[a // 3] for a in range(256)]
        assert set(pool.map(debugger.step, [1000] * 200)) == {"done"}
        assert pool.submit(program.run, [9, 2]).result().numbers == [4]
    assert debugger.steps == 200_000
