"""Assemble, run, debug, compare and grade programs for Hmmm, HummusPlus and UMach.

>>> import toyvm
>>> toyvm.example("division")(200, 7)
[28]
"""

from __future__ import annotations

# `python -m toyvm` and the commands pass through here, so nothing is imported until it is used.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._compare import Comparison, compare
    from ._debugger import Debugger
    from ._errors import AssemblyError, Error, RunError
    from ._grade import Grade, Grades, grade
    from ._native import __version__ as __version__
    from ._notebook import load_ipython_extension as load_ipython_extension
    from ._program import Mismatch, Program, assemble, example, examples, load
    from ._records import Cause, Diagnostic, Fault, Origin, Stats, Step
    from ._result import Result

__all__ = [
    "AssemblyError",
    "Cause",
    "Comparison",
    "Debugger",
    "Diagnostic",
    "Error",
    "Fault",
    "Grade",
    "Grades",
    "Mismatch",
    "Origin",
    "Program",
    "Result",
    "RunError",
    "Stats",
    "Step",
    "assemble",
    "compare",
    "example",
    "examples",
    "grade",
    "load",
]

_HOMES = {
    "_compare": ("Comparison", "compare"),
    "_debugger": ("Debugger",),
    "_errors": ("AssemblyError", "Error", "RunError"),
    "_grade": ("Grade", "Grades", "grade"),
    "_native": ("__version__",),
    "_notebook": ("load_ipython_extension",),
    "_program": ("Mismatch", "Program", "assemble", "example", "examples", "load"),
    "_records": ("Cause", "Diagnostic", "Fault", "Origin", "Stats", "Step"),
    "_result": ("Result",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                value = globals()[name] = getattr(__import__(f"{__name__}.{home}", fromlist=[name]), name)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
