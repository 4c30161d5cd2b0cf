"""What it costs to call a program from Python. Run it with the release wheel installed: `python bench.py`.

Each figure is the best of several rounds, and each ratio is to plain Python doing the like in the same run.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from functools import partial
from timeit import repeat

import toyvm

ROUNDS = 5
CALLS = 20_000
BYTES = range(256)


def quotient(a: int, b: int) -> int:
    return a // b if b else 0


def quotient_of_text(text: str) -> list[int]:
    """Reads and writes text, as a program does."""
    return [int(str(quotient(*map(int, text.split()))))]


def seconds(work: Callable[[], object], times: int) -> float:
    return min(repeat(work, number=times, repeat=ROUNDS)) / times


def start_up() -> None:
    def process(*words: str) -> float:
        return seconds(partial(subprocess.run, words, stdout=subprocess.DEVNULL, check=True), 10)

    command = shutil.which("toyvm", path=sysconfig.get_path("scripts")) or "toyvm"
    run = ("run", "--example", "division", "--isa", "hmmm", "--input", "200 7")
    python = process(sys.executable, "-c", "pass")
    print(f"To `python -c pass`: `toyvm run` {process(command, *run) / python:.2f}", end=", ")
    print(f"`python -m toyvm run` {process(sys.executable, '-m', 'toyvm', *run) / python:.2f}")


def main() -> None:
    start_up()
    plain_call = seconds(partial(quotient_of_text, "200 7"), CALLS)
    plain_sweep = seconds(lambda: [quotient(a, b) for a in BYTES for b in BYTES], 1)
    print(
        f"Python: {plain_call * 1e6:.2f} us to divide through text, {plain_sweep * 1e3:.1f} ms for the function alone"
    )
    print(f"{'division':8} {'steps':>6} {'call':>10} {'ratio':>6} {'run':>10} {'ratio':>6} {'check 65,536':>13} ratio")
    for isa in toyvm.examples()["division"]:
        program = toyvm.example("division", isa)
        mismatch = program.check(quotient, BYTES, BYTES)
        if mismatch is not None:
            raise SystemExit(str(mismatch))
        call = seconds(partial(program, 200, 7), CALLS)
        run = seconds(partial(program.run, [200, 7]), CALLS // 10)
        check = seconds(partial(program.check, quotient, BYTES, BYTES), 1)
        print(
            f"{isa:8} {program.run([200, 7]).steps:6} {call * 1e6:7.2f} us {call / plain_call:6.1f}"
            f" {run * 1e6:7.2f} us {run / plain_call:6.1f} {check * 1e3:10.1f} ms {check / plain_sweep:5.1f}"
        )


if __name__ == "__main__":
    main()
