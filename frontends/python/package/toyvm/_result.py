"""A run that is over."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _native
from ._debugger import Debugger
from ._records import Step
from ._state import State

if TYPE_CHECKING:
    from ._program import Program


class Result(State):
    """A run that is over, from `Program.run`."""

    outcome: str
    """How it ended, such as "halted", "fault", "input-ended", "step-limit" or "endless-loop"."""
    ok: bool
    """Whether that is a normal end."""
    steps: int
    """The instructions completed."""

    # `__getitem__` takes places, and would otherwise make a result look like a list.
    __iter__ = None

    def __init__(
        self,
        program: Program,
        input: bytes,
        max_steps: int | None,
        settings: list[str],
        ended: _native.Session | None = None,
    ) -> None:
        self.program = program
        self._start = (input, max_steps, settings)
        self._ended = ended
        outcome, self.ok, self.steps = self._session.status()
        self.outcome = outcome or "interrupted"
        self._output = self._session.output()

    @property
    def _session(self) -> _native.Session:
        if self._ended is None:
            session = _native.Session(self.program._native, *self._start)
            session.go("run", 0)
            self._ended = session
        return self._ended

    def __getstate__(self) -> dict[str, Any]:
        # A run is the same each time, so a copy runs again if it is asked for more than its outcome and output.
        return {**vars(self), "_ended": None}

    @property
    def output_bytes(self) -> bytes:
        """What the program wrote, byte for byte."""
        return self._output

    @property
    def explanation(self) -> str:
        """How it ended, in the command line's words: with the place and the likely cause if that was not normal."""
        return self._session.explanation() or ""

    def trace(self) -> Iterator[Step]:
        """Replays the run, a step at a time."""
        return islice(Debugger(self.program, *self._start), self.steps)

    def debug(self) -> Debugger:
        """A debugger that stands at the end of this run."""
        debugger = Debugger(self.program, *self._start)
        debugger.run()
        return debugger

    def to_dict(self) -> dict[str, Any]:
        """The object that `toyvm run --json` prints."""
        report = self._session.report() or {}
        return report if self.ok else {**report, "cause": self._session.cause()}

    def _is_all_numbers(self) -> bool:
        return _native.numbers(self._output)[1]

    def _wrote(self, expected: list[int] | str) -> bool:
        if isinstance(expected, str):
            return self._output == expected.encode(errors="surrogateescape")
        return _native.numbers(self._output) == (expected, True)

    def __repr__(self) -> str:
        output = self.output if len(self.output) <= 60 else self.output[:57] + "..."
        return f"<toyvm.Result outcome={self.outcome!r} steps={self.steps} output={output!r}>"

    def _repr_html_(self) -> str:
        from . import _html

        return _html.result(self)
