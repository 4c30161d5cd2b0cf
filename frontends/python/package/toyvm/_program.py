"""Getting a program, and calling it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from . import _arguments, _native
from ._arguments import Input, Presets
from ._debugger import Debugger
from ._errors import RunError
from ._records import Diagnostic
from ._result import Result


def load(path: str | os.PathLike[str], isa: str | None = None, program: str | None = None) -> Program:
    """The program in any file that `toyvm run` takes: a source, an image, a Python file, a notebook or Markdown.

    `isa` names the machine and `program` one of the file's programs, where the file leaves that open.
    """
    name = os.fsdecode(path)
    with open(name, "rb") as file:
        # One byte past the limit is enough to refuse the file.
        content = file.read(_native.MAX_FILE_BYTES + 1)
    return Program(name.encode(errors="replace").decode(), content, isa, program)


def assemble(text: str, isa: str | None = None, *, name: str = "<string>") -> Program:
    """The program in a text. Without `isa` the text decides the machine. Messages call it `name`."""
    return Program(name, _arguments.text("text", text).encode(), isa, None)


def example(name: str, isa: str | None = None) -> Program:
    """A built-in example. Without `isa`, it is for the first machine that has it."""
    return Program(*_native.example(name, isa), isa, None)


def examples() -> dict[str, list[str]]:
    """The names of the built-in examples, each with the machines that have it."""
    found: dict[str, list[str]] = {}
    for name, isa in _native.examples():
        found.setdefault(name, []).append(isa)
    return found


class Mismatch(NamedTuple):
    """An input on which a program does not write what was expected, and its run."""

    input: list[int]
    expected: list[int] | str
    result: Result

    def __str__(self) -> str:
        wrote = self.result.numbers if self.result._is_all_numbers() and isinstance(self.expected, list) else None
        told = f"on {self.input} it should write {self.expected!r}, but wrote "
        told += repr(self.result.output if wrote is None else wrote)
        return told if self.result.ok else f"{told}\n{self.result.explanation}"

    def _repr_html_(self) -> str:
        from . import _html

        return _html.text(str(self))


class Program:
    """An assembled program, from `load`, `assemble` or `example`. It never changes, and each run starts afresh."""

    def __init__(self, name: str, content: bytes, isa: str | None, program: str | None) -> None:
        self._native = _native.Program(name, content, isa, program)
        self._made_from = (name, content, isa, program)

    @property
    def name(self) -> str:
        """The name that messages use."""
        return self._made_from[0]

    @property
    def isa(self) -> str:
        """The machine: "hmmm", "hummus" or "umach"."""
        return self._native.isa()

    @property
    def source(self) -> str:
        """The program's text, which for an image is its disassembly."""
        return self._native.source()

    @property
    def listing(self) -> str:
        """Each line beside its address and machine code."""
        return self._native.listing()

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The warnings of `toyvm check`."""
        return [Diagnostic(found) for found in self._native.diagnostics()[0]]

    def run(self, input: Input = (), *, max_steps: int | None = None, memory: Presets | None = None) -> Result:
        """Runs to the end, whichever that is. `memory` presets cells, as in `{100: [1, 2, 3]}`."""
        return Result(
            self, _arguments.input_bytes(input), _arguments.step_limit(max_steps), _arguments.settings(memory)
        )

    def __call__(self, *numbers: int, max_steps: int | None = None) -> list[int]:
        """The numbers that it writes on this input. Raises `RunError` unless the run ends normally."""
        written = self._native.quick_call(numbers, None if max_steps is None else _arguments.step_limit(max_steps))
        if written is not None:
            return written
        result = self.run(numbers, max_steps=max_steps)
        if not result.ok:
            raise RunError(result.explanation, result)
        return result.numbers

    def check(
        self,
        function: Callable[..., int | Iterable[int] | str | None],
        *ranges: Iterable[int],
        max_steps: int | None = None,
    ) -> Mismatch | None:
        """The first input on which the program does not end normally having written what the function returns.

        Every combination of the ranges is tried, the last changing fastest. The function returns a number, a list of
        numbers, the exact text, or None to pass over an input. Without `max_steps`, the limit is that of `toyvm test`.
        """
        if not callable(function):
            raise TypeError(f"function must be callable, not {type(function).__name__}")
        limit = self._native.step_limit() if max_steps is None else _arguments.step_limit(max_steps)
        quick_call = self._native.quick_call
        for numbers in _arguments.combinations(_arguments.pools(ranges)):
            answer = function(*numbers)
            if answer is None:
                continue
            expected: list[int] | str
            if type(answer) is int:
                expected = [answer]
            else:
                expected = answer if isinstance(answer, str) else _arguments.numbers("the function's value", answer)
            if quick_call(numbers, limit) != expected:
                result = self.run(numbers, max_steps=limit)
                if not (result.ok and result._wrote(expected)):
                    return Mismatch(list(numbers), expected, result)
        return None

    def debug(
        self, input: Input | None = None, *, max_steps: int | None = None, memory: Presets | None = None
    ) -> Debugger:
        """A debugger before the first step. Without `input`, it stops at a read until it is fed."""
        given = None if input is None else _arguments.input_bytes(input)
        return Debugger(self, given, _arguments.step_limit(max_steps), _arguments.settings(memory))

    def __reduce__(self) -> tuple[Any, ...]:
        return Program, self._made_from

    def __repr__(self) -> str:
        return f"<toyvm.Program {self.name!r} for {self.isa}>"

    def _repr_html_(self) -> str:
        from . import _html

        return _html.program(self)
