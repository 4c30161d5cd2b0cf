"""Programs, runs, comparisons and grades as HTML. All text goes through `_escaped`."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    from ._compare import Comparison
    from ._debugger import Debugger
    from ._grade import Grades
    from ._program import Program
    from ._result import Result
    from ._state import State

# A notebook keeps all that it shows, and slows down under much more than this.
MOST_ROWS = 1000
MOST_CHARACTERS = 100_000
_REGISTERS_IN_A_ROW = 8
_LINES_AROUND = 7
# Notebooks would typeset what stands between two dollar signs, unless it is in such an element.
_NO_MATH = 'class="tex2jax_ignore mathjax_ignore"'


def _escaped(value: object) -> str:
    return escape(_native.printable(str(value)))


def text(content: str) -> str:
    rest = len(content) - MOST_CHARACTERS
    more = f"\n... and {rest:,} more characters" if rest > 0 else ""
    # HTML drops one line end after the opening tag.
    return f"<pre>\n{_escaped(content[:MOST_CHARACTERS] + more)}</pre>" if content else ""


def _table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]], alignment: str) -> str:
    """`alignment` has `<` or `>` for each column."""

    def row(tag: str, cells: Sequence[object]) -> str:
        font = ";font-family:monospace" if tag == "td" else ""
        sides = ("left" if side == "<" else "right" for side in alignment)
        styles = (f"text-align:{side};white-space:pre-wrap{font}" for side in sides)
        marked = (f'<{tag} style="{style}">{_escaped(cell)}</{tag}>' for style, cell in zip(styles, cells))
        return f"<tr>{''.join(marked)}</tr>"

    shown = list(islice(rows, MOST_ROWS + 1))
    if len(shown) > MOST_ROWS:
        caption += f" (the first {MOST_ROWS:,} rows)"
    body = "".join(row("td", cells) for cells in shown[:MOST_ROWS])
    title = f'<caption style="caption-side:top;text-align:left">{_escaped(caption)}</caption>'
    return f"<table {_NO_MATH}>{title}<thead>{row('th', header)}</thead><tbody>{body}</tbody></table>"


def program(shown: Program) -> str:
    header = ["address", "code", "line", "source"]
    listing = _table(f"{shown.name} ({shown.isa})", header, shown._native.rows(), "><><")
    return listing + text(shown._native.diagnostics()[1])


def _registers(state: State) -> str:
    registers = list(state.registers.items())
    groups = [registers[at : at + _REGISTERS_IN_A_ROW] for at in range(0, len(registers), _REGISTERS_IN_A_ROW)]
    rows = [[f"{name} = {value}" for name, value in group] for group in groups]
    return _table("Registers", [], rows, "<" * _REGISTERS_IN_A_ROW)


def ending(shown: Result) -> str:
    return text(shown.explanation) + _registers(shown)


def result(shown: Result) -> str:
    return text(shown.output) + ending(shown)


def trace(shown: Result) -> str:
    rows = ((step.number, step.address, step.line or "", step.statement, step.effects) for step in shown.trace())
    return _table("Trace", ["step", "address", "line", "instruction", "effect"], rows, ">>><<")


def stats(shown: Result) -> str:
    counts = shown.stats
    totals = [
        ("steps", f"{shown.steps:,}"),
        ("branches taken", f"{counts.branches_taken:,} of {counts.branches:,}"),
        ("loads", f"{counts.loads:,}"),
        ("stores", f"{counts.stores:,}"),
        ("deepest stack", f"{counts.deepest_stack:,}"),
        ("deepest calls", f"{counts.deepest_calls:,}"),
    ]
    mix = [
        (mnemonic, f"{count:,}", f"{count / shown.steps:.1%}", "█" * round(30 * count / shown.steps))
        for mnemonic, count in counts.mix.items()
    ]
    rows = shown.program._native.rows()
    lines = [(f"{counts.lines[line]:,}", line, source) for _, _, line, source in rows if line in counts.lines]
    return (
        _table("Totals", [], totals, "<>")
        + _table("Instruction mix", ["instruction", "steps", "share", ""], mix, "<>><")
        + _table("Steps by line", ["count", "line", "source"], lines, ">><")
    )


def debugger(shown: Debugger) -> str:
    rows, present = shown.program._native.rows(), shown.line
    centre = next((at for at, row in enumerate(rows) if row[2] == present), 0)
    near = rows[max(centre - _LINES_AROUND, 0) : centre + _LINES_AROUND + 1]
    marked = [("=>" if line == present else "", address, line, source) for address, _, line, source in near]
    listing = _table(f"After step {shown.steps:,}", ["", "address", "line", "source"], marked, "<>><")
    return listing + _registers(shown) + text(shown.output) + text(shown.explanation or "")


def comparison(shown: Comparison) -> str:
    programs = shown.programs
    rows = [
        ["machine", *(it.isa for it in programs)],
        ["instructions", *(f"{it.instructions:,}" for it in programs)],
        ["bytes", *(f"{it.bytes:,}" for it in programs)],
        ["steps, least", *(f"{it.least_steps:,}" for it in programs)],
        ["steps, mean", *(f"{it.mean_steps:,.1f}" for it in programs)],
        ["steps, most", *(f"{it.most_steps:,}" for it in programs)],
    ]
    mix = "mix, sampled" if any(it.mix_is_sampled for it in programs) else "mix"
    rows += [[f"{mix}: {group}", *(f"{it.mix[group]:.0%}" for it in programs)] for group in programs[0].mix]
    table = _table("Comparison", ["", *(it.file for it in programs)], rows, "<" + ">" * len(programs))
    # As a picture, the plot also shows in a notebook that is not trusted, whose inline SVG is removed.
    plot = (
        f'<img alt="Steps against the input" src="data:image/svg+xml;base64,{b64encode(shown.svg.encode()).decode()}">'
    )
    verdict = str(shown).partition("\n\n")[2]
    return table + text(verdict) + (plot if shown.runs > 1 else "")


def grades(shown: Grades) -> str:
    rows = ((it.get("student") or it.file, f"{it.score:g}/{it.max_score:g}", "\n".join(it.reasons)) for it in shown)
    return _table("Grades", ["submission", "score", "reasons"], rows, "<><")
