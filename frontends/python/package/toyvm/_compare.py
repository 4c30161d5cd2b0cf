"""Several programs on the same inputs."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import Any

from . import _arguments, _native
from ._arguments import Input
from ._program import Program
from ._records import Record

# Combinations of anything but plain ranges are spelled out in memory.
_MOST_LISTED = 1 << 22


class Measures(Record):
    """How one program did. `mix` is the share of its steps that each kind of work took."""

    file: str
    isa: str
    instructions: int
    bytes: int
    steps: int
    least_steps: int
    mean_steps: float
    most_steps: int
    mix_is_sampled: bool
    mix: dict[str, float]


class Difference(Record):
    """An input, and what each program did with it."""

    input: list[int | str]
    outputs: list[str]
    outcomes: list[str]


class Comparison(Record):
    """The object of `toyvm compare --json`. `str` gives the command's table, and `svg` its plot."""

    agree: bool
    runs: int
    mismatch: Difference | None
    mismatches: int
    abnormal: int
    first_abnormal: Difference | None
    programs: list[Measures]

    def __init__(self, report: dict[str, Any], text: str, svg: str) -> None:
        super().__init__(report, programs=[Measures(program) for program in report["programs"]])
        self.update({key: Difference(report[key]) for key in ("mismatch", "first_abnormal") if report[key]})
        self._text = text.rstrip()
        self.svg = svg

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        from . import _html

        return _html.comparison(self)


def compare(
    programs: Iterable[Program],
    *ranges: Iterable[int],
    inputs: Iterable[Input] | None = None,
    max_steps: int | None = None,
) -> Comparison:
    """Runs programs, of any machines, on every combination of the ranges or on each of the `inputs`.

    With neither, the inputs are those that the first program states in its `# range:` or `# test:` comments.
    """
    listed_programs = list(programs) if isinstance(programs, Iterable) else None
    if listed_programs is None or not all(isinstance(program, Program) for program in listed_programs):
        raise TypeError("programs must be a list of Program, as in compare([first, second], range(256))")
    if ranges and inputs is not None:
        raise TypeError("give ranges or inputs=, not both")
    if isinstance(inputs, (str, bytes)):
        raise TypeError('inputs must be a list of inputs, as in inputs=["200 7"]')
    pools = _arguments.pools(ranges)
    spans = [f"{pool[0]}..{pool[-1]}" for pool in pools if isinstance(pool, range) and pool and pool.step == 1]
    if len(spans) < len(pools):
        if prod(len(pool[: _MOST_LISTED + 1]) for pool in pools) > _MOST_LISTED:
            raise ValueError(f"there are more than {_MOST_LISTED:,} combinations; use ranges with a step of 1")
        spans, inputs = [], _arguments.combinations(pools)
    listed = None if inputs is None else [_as_text(given) for given in inputs]
    natives = [program._native for program in listed_programs]
    return Comparison(*_native.compare(natives, spans or None, listed, _arguments.step_limit(max_steps)))


def _as_text(given: Input) -> str:
    text = _arguments.input_bytes(given).decode()
    return text if isinstance(given, (str, bytes)) else " ".join(text.split())
