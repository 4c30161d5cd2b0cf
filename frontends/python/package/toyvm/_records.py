"""Plain data: dictionaries like those of the JSON reports, whose keys are also typed attributes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any


class Record(dict[str, Any]):
    """A dictionary whose keys can be read as attributes."""

    __slots__ = ()

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            try:
                return self[name]
            except KeyError:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Diagnostic(Record):
    """An error or a warning about a source."""

    severity: str
    code: str
    line: int
    column: int
    message: str
    hint: str


class Fault(Record):
    """What the machine refused to do. A program that was loaded from an image has no `line`."""

    kind: str
    address: int
    line: int | None
    message: str


class Cause(Record):
    """The likely mistake behind an end that is not normal, which may be far from where it showed."""

    line: int | None
    address: int
    message: str


class Stats(Record):
    """The counts of a run: `mix` by mnemonic, and `lines` by line number."""

    mix: dict[str, int]
    branches: int
    branches_taken: int
    loads: int
    stores: int
    deepest_stack: int
    deepest_calls: int
    lines: dict[int, int]


class Change(Record):
    """A value that an instruction wrote."""

    place: str
    old: int
    new: int


class Step(Record):
    """What one instruction did. `str` gives its line of a trace."""

    number: int
    address: int
    line: int | None
    statement: str
    effects: str
    changes: list[Change]
    text: str

    def __str__(self) -> str:
        return self.text


class Call(Record):
    """A call under way, from the instruction at `address` to `target`."""

    address: int
    line: int | None
    target: int


class Origin(Record):
    """How a place got its value, from `sources` that have origins of their own. `str` gives the whole tree.

    `kind` is "start", "set", "input", "constant", "computed", "fault" or "unknown".
    """

    place: str
    value: int
    kind: str
    step: int | None
    line: int | None
    text: str
    sources: list[Origin]

    def __str__(self) -> str:
        return "\n".join([self.text, *("  " + line for source in self.sources for line in str(source).split("\n"))])

    def _repr_html_(self) -> str:
        from . import _html

        return _html.text(str(self))
