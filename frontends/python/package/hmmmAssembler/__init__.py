"""Stands in for the `hmmmAssembler.py` that a course hands out."""

from __future__ import annotations

from toyvm import _courses
from toyvm._native import assemble_officially


def main(text: str) -> bool | None:
    """Assembles a program, lists it, and writes `out.b`. Returns True if that failed, as homework files expect."""
    _courses.is_image_stale = True
    image = assemble_officially(text)
    if image is None:
        return True
    with open(_courses.IMAGE, "wb") as file:
        file.write(image)
    _courses.is_image_stale = False
    return None
