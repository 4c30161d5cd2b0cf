"""Stands in for the `hmmmSimulator.py` that a course hands out."""

from __future__ import annotations

from collections.abc import Iterable

from toyvm import _courses
from toyvm._native import run_officially

_DEBUGGING = {"-d": True, "--debug": True, "-n": False, "--no-debug": False}


def main(options: Iterable[str] = ()) -> None:
    """Runs `out.b`: with `["-d"]` in the debugger, with `["-n"]` without, and otherwise it asks.

    `["-f", NAME]` runs another file.
    """
    debug, name = None, None
    words = iter(options.split() if isinstance(options, str) else options)
    for word in words:
        if word in _DEBUGGING:
            debug = _DEBUGGING[word]
        elif word != "-f" or (name := next(words, None)) is None:
            raise ValueError(f"{word!r} is no option here; give '-n', '-d', or '-f' and a file's name")
    if name is None and _courses.is_image_stale:
        print("The program was not assembled, so there is nothing to run.")
        return
    try:
        with open(name or _courses.IMAGE, encoding="utf-8-sig", errors="replace") as file:
            image = file.read()
    except OSError:
        print("Cannot open file: ", name or _courses.IMAGE)
        return
    if debug is None:
        debug = input("Enter debugging mode? ").strip().lower().startswith("y")
    run_officially(image, debug)
