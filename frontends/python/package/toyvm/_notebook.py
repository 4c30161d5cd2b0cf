"""The cell magics that `%load_ext toyvm` adds."""

from __future__ import annotations

import codecs
import sys
from collections.abc import Callable
from itertools import islice
from typing import Any

from . import _arguments, _html, _native
from ._errors import AssemblyError
from ._program import Program, assemble
from ._result import Result

_HELP = """Assembles and runs the cell as a program for {isa}.

%%{isa} [--input TEXT] [--trace] [--stats] [--max-steps N] [--name VARIABLE] [--no-run]

--input TEXT     the program's input, such as "200 7"; without it the notebook asks
--trace          show each step
--stats          show what the run spent its steps on
--max-steps N    stop after so many steps
--name VARIABLE  keep the program in this Python variable
--no-run         only assemble it, and show the listing
"""


def load_ipython_extension(shell: Any) -> None:
    """Adds a cell magic for each machine. IPython calls this for `%load_ext toyvm`."""
    for isa in _native.machines():
        shell.register_magic_function(_magic(shell, isa), "cell", isa)


def _magic(shell: Any, isa: str) -> Callable[[str, str], Program | Report | None]:
    def magic(line: str, cell: str) -> Program | Report | None:
        options = _options(isa, line)
        try:
            # The magic's own line counts, so that line numbers are those beside the cell.
            program = assemble("\n" + cell, isa, name=options.name or "cell")
        except AssemblyError as error:
            # IPython shows this in place of a traceback through toyvm.
            vars(error)["_render_traceback_"] = str(error).splitlines
            raise
        if options.name:
            shell.user_ns[options.name] = program
        if options.no_run:
            return program
        print(program._native.diagnostics()[1], end="", file=sys.stderr)
        return Report(_run(program, options.input, options.max_steps), options.trace, options.stats)

    magic.__doc__ = _HELP.format(isa=isa)
    return magic


def _options(isa: str, line: str) -> Any:
    import argparse
    import shlex
    from typing import NoReturn

    from IPython.core.error import UsageError

    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            raise UsageError(f"{message}; `%%{isa}?` lists the options")

    parser = Parser(add_help=False)
    parser.add_argument("--input", "-i", nargs="+", action="extend")
    parser.add_argument("--max-steps", type=int)
    parser.add_argument("--name")
    for flag in ("--trace", "--stats", "--no-run"):
        parser.add_argument(flag, action="store_true")
    try:
        words = shlex.split(line)
    except ValueError as error:
        parser.error(str(error).lower())
    # argparse would take an input such as "-3,4" for an option.
    masked = {f" {word}": word for word in words if word[:1] == "-" and word[1:2].isdigit()}
    options = parser.parse_args([f" {word}" if f" {word}" in masked else word for word in words])
    if options.max_steps is not None and options.max_steps < 0:
        parser.error("--max-steps must not be negative")
    if options.name is not None and not options.name.isidentifier():
        parser.error(f"--name takes the name of a Python variable, not {options.name!r}")
    options.input = None if options.input is None else " ".join(masked.get(word, word) for word in options.input)
    return options


def _run(program: Program, given: str | None, max_steps: int | None) -> Result:
    """Runs a program, showing its output before each question and at its end."""
    limit = _arguments.step_limit(max_steps)
    session = _native.Session(program._native, None if given is None else _arguments.input_bytes(given), limit, [])
    decoder, shown = codecs.getincrementaldecoder("utf-8")("replace"), 0
    while True:
        waits = False
        try:
            waits = session.go("run", 0) == "input-needed"
        finally:
            fresh = session.output(shown)
            shown += len(fresh)
            _show(decoder.decode(fresh, final=not waits))
        if not waits:
            return Result(program, session.input(), limit, [], session)
        session.feed(_ask(*session.prompt()))


def _show(output: str) -> None:
    rest = len(output) - _html.MOST_CHARACTERS
    more = f"\n... and {rest:,} more characters\n" if rest > 0 else ""
    print(output[: _html.MOST_CHARACTERS] + more, end="", flush=True)


def _ask(complaint: str | None, question: str) -> bytes | None:
    if complaint:
        print(f"{complaint}; try again", file=sys.stderr, flush=True)
    try:
        return _arguments.input_bytes(input(question) + "\n")
    except EOFError:
        return None
    except NotImplementedError:
        print("this notebook cannot ask for input; give it with --input", file=sys.stderr)
        return None


class Report:
    """What a cell shows below the program's output. `result` is the run."""

    def __init__(self, result: Result, trace: bool, stats: bool) -> None:
        self.result = result
        self._trace = trace
        self._stats = stats

    def __repr__(self) -> str:
        lines = [str(step) for step in islice(self.result.trace(), _html.MOST_ROWS)] if self._trace else []
        if self._trace and self.result.steps > len(lines):
            lines.append(f"... and {self.result.steps - len(lines):,} more steps")
        lines.append(self.result.explanation)
        if self._stats:
            lines += [f"{name.replace('_', ' ')}: {value}" for name, value in self.result.stats.items()]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        trace = _html.trace(self.result) if self._trace else ""
        return trace + _html.ending(self.result) + (_html.stats(self.result) if self._stats else "")
