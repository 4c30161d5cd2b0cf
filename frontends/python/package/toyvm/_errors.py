"""The exceptions of toyvm's own."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ._records import Diagnostic

if TYPE_CHECKING:
    from ._result import Result


class Error(Exception):
    """A mistake in a program or an assignment. Wrong arguments raise Python's usual exceptions."""

    __module__ = "toyvm"


class AssemblyError(Error):
    """A file has errors. The message is the one that the command line shows."""

    __module__ = "toyvm"

    def __init__(self, message: str, diagnostics: Iterable[Mapping[str, Any]] = ()) -> None:
        super().__init__(message)
        self.diagnostics = [Diagnostic(diagnostic) for diagnostic in diagnostics]


class RunError(Error):
    """A call did not end normally. The message explains why, and `result` is the run."""

    __module__ = "toyvm"

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message)
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.result), vars(self)
