"""Stepping through a run, forwards and backwards."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, cast

from . import _arguments, _native
from ._arguments import Input
from ._records import Call, Change, Step
from ._state import State, spelled

if TYPE_CHECKING:
    from ._program import Program

Stop = Literal["done", "breakpoint", "watch", "start", "ended", "input-needed", "no-call"]


class Debugger(State):
    """A run that can be at any of its steps, from `Program.debug`. Each motion returns why it stopped."""

    def __init__(self, program: Program, input: bytes | None, max_steps: int | None, settings: list[str]) -> None:
        self.program = program
        self._native = _native.Session(program._native, input, max_steps, settings)
        self._takes_input = input is None

    @property
    def _session(self) -> _native.Session:
        return self._native

    @property
    def steps(self) -> int:
        """The present step: the number of instructions completed."""
        return self._native.status()[2]

    @property
    def outcome(self) -> str | None:
        """How the run ended, if it stands at its end."""
        return self._native.status()[0]

    @property
    def explanation(self) -> str | None:
        """The same in the command line's words."""
        return self._native.explanation()

    @property
    def last_step(self) -> Step | None:
        """What the last instruction did, after `step`, `back` or `goto`."""
        found = self._native.last_step()
        return None if found is None else Step(found, changes=[Change(change) for change in found["changes"]])

    @property
    def calls(self) -> list[Call]:
        """The calls under way, the innermost first."""
        return [Call(found) for found in self._native.calls()]

    def _go(self, motion: str, count: int = 0) -> Stop:
        return cast(Stop, self._native.go(motion, count))

    def step(self, count: int = 1) -> Stop:
        """Goes so many steps on."""
        return self._go("step", _arguments.count("count", count))

    def back(self, count: int = 1) -> Stop:
        """Goes so many steps back."""
        return self._go("back", _arguments.count("count", count))

    def goto(self, step: int) -> Stop:
        """Goes to a step, past or future, passing breakpoints."""
        return self._go("goto", _arguments.count("step", step))

    def over(self) -> Stop:
        """Goes one step on, or if that is a call, until it returns."""
        return self._go("over")

    def finish(self) -> Stop:
        """Goes on until the present call returns."""
        return self._go("finish")

    def run(self) -> Stop:
        """Goes on to a breakpoint, a change of a watched place, or the end."""
        return self._go("run")

    def reverse(self) -> Stop:
        """Goes back to a breakpoint, a change of a watched place, or the start."""
        return self._go("reverse")

    def __iter__(self) -> Iterator[Step]:
        """Steps on until the run ends or waits for input, giving each step."""
        while True:
            before = self.steps
            self.step()
            step = self.last_step
            if step is None or step.number == before:
                return
            yield step

    def break_at(self, where: int | str, condition: str | None = None) -> None:
        """Stops motions before an address, a label or "line 7", if a condition such as "r1 == 3" holds there."""
        clause = "" if condition is None else f" if {_arguments.text('condition', condition)}"
        self._with_operand("break", _arguments.place(where) + clause)

    def watch(self, place: str | int) -> None:
        """Stops motions where the value of a place changes."""
        self._native.value(spelled(place))
        self._with_operand("watch", spelled(place))

    def clear(self, where: int | str) -> None:
        """Removes the breakpoint at an address, a label or a line, or the watch on a register or "mem[40]"."""
        self._with_operand("clear", _arguments.place(where))

    def _with_operand(self, command: str, operand: str) -> None:
        if not operand.strip():
            raise ValueError("the place is empty")
        self._native.command(f"{command} {operand}")

    def __setitem__(self, place: str | int, value: int) -> None:
        """Changes a value, which starts a new future."""
        if isinstance(value, str):
            raise TypeError("a value must be an int, not str")
        self._native.set(spelled(place), _arguments.place(value))

    def feed(self, input: Input | None) -> None:
        """Adds input, or with None ends it. In a text, a number is read once a blank or a line end follows it."""
        if not self._takes_input:
            raise ValueError("the input has ended; call debug() without input to feed it bit by bit")
        self._native.feed(None if input is None else _arguments.input_bytes(input))
        self._takes_input = input is not None

    def command(self, line: str) -> str:
        """Carries out a command of `toyvm debug`, such as "list" or "dump 16..31", and returns its answer."""
        return self._native.command(line)

    def __repr__(self) -> str:
        return f"<toyvm.Debugger of {self.program.name!r} steps={self.steps} line={self.line} outcome={self.outcome!r}>"

    def _repr_html_(self) -> str:
        from . import _html

        return _html.debugger(self)
