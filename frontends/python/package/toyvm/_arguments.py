"""Checks what callers pass, and puts it in the form that the native module takes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import index
from typing import SupportsIndex, Union

Input = Union[str, bytes, int, Iterable[int]]
Presets = Union[Mapping[int, Union[int, Iterable[int]]], Mapping[str, Union[int, Iterable[int]]]]

_LARGEST_COUNT = 2**64 - 1


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    return value


def count(name: str, value: int) -> int:
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    if index(value) < 0:
        raise ValueError(f"{name} must not be negative")
    return min(index(value), _LARGEST_COUNT)


def step_limit(value: int | None) -> int | None:
    return None if value is None else count("max_steps", value)


def numbers(name: str, value: object) -> list[int]:
    """A number or several, as a list."""
    if isinstance(value, int):
        return [int(value)]
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping)):
        return [index(number) for number in value]
    if isinstance(value, SupportsIndex):
        return [index(value)]
    raise TypeError(f"{name} must be an int or a list of ints, not {type(value).__name__}")


def input_bytes(value: Input) -> bytes:
    if isinstance(value, str):
        return value.encode(errors="surrogateescape")
    if isinstance(value, (bytes, bytearray, memoryview)):
        return bytes(value)
    return "".join([f"{number:d}\n" for number in numbers("input that is no str or bytes", value)]).encode()


def settings(memory: Presets | None) -> list[str]:
    """Presets as `--set` takes them."""
    if memory is None:
        return []
    if not isinstance(memory, Mapping):
        raise TypeError(f"memory must be a dict such as {{100: [1, 2, 3]}}, not {type(memory).__name__}")
    rows = [(place(start), numbers("a value of memory", values)) for start, values in memory.items()]
    return [f"{start}={','.join(f'{value:d}' for value in values)}" for start, values in rows if values]


def place(where: int | str) -> str:
    """An address or a name, as the debugger's commands spell it."""
    return where if isinstance(where, str) else f"{index(where):d}"


def pools(ranges: Iterable[Iterable[int]]) -> list[Sequence[int]]:
    """The values for each number of an input, in a form that can be gone through again and again."""
    found: list[Sequence[int]] = []
    for values in ranges:
        if not isinstance(values, Iterable):
            raise TypeError(f"each input needs a range or a list of ints, not {type(values).__name__}")
        found.append(values if isinstance(values, range) else numbers("a range", values))
    return found


def combinations(values: Sequence[Sequence[int]]) -> Iterator[tuple[int, ...]]:
    """Like `itertools.product`, which would first copy each range into memory."""
    if not values:
        return iter([()])
    if not all(values):
        return iter([])
    return ((*start, last) for start in combinations(values[:-1]) for last in values[-1])
