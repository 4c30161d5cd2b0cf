"""Stands in for the `hmmm.py` that a course hands out."""

from toyvm._native import run_officially


def main(text: str, debug: bool = False) -> None:
    """Assembles a program, lists it and runs it, as the `hmmm` command does; in its debugger if asked."""
    run_officially(text, bool(debug))
