"""What a result and a debugger both tell about a run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, overload

from . import _arguments, _native
from ._records import Cause, Fault, Origin, Stats

if TYPE_CHECKING:
    from ._program import Program


class Memory(Sequence[int]):
    """The cells of data memory, by address or by slice."""

    def __init__(self, session: _native.Session, cells: int) -> None:
        self._session = session
        self._addresses = range(cells)

    def __len__(self) -> int:
        return len(self._addresses)

    @overload
    def __getitem__(self, where: int) -> int: ...
    @overload
    def __getitem__(self, where: slice) -> list[int]: ...
    def __getitem__(self, where: int | slice) -> int | list[int]:
        if isinstance(where, slice):
            return self._session.cells(self._addresses[where])
        try:
            return self._session.cells([self._addresses[where]])[0]
        except IndexError:
            raise IndexError(f"address {where} is outside memory, 0..{len(self) - 1}") from None

    def __iter__(self) -> Iterator[int]:
        return iter(self[:])

    def __repr__(self) -> str:
        return f"<memory of {len(self):,} cells>"


class State:
    """A run at one of its steps."""

    program: Program

    @property
    def _session(self) -> _native.Session:
        raise NotImplementedError

    @property
    def output_bytes(self) -> bytes:
        """What the program has written, byte for byte."""
        return self._session.output()

    @property
    def output(self) -> str:
        """What the program has written. Bytes that are not UTF-8 become U+FFFD."""
        return self.output_bytes.decode(errors="replace")

    @property
    def numbers(self) -> list[int]:
        """The words of the output that are numbers."""
        return _native.numbers(self.output_bytes)[0]

    @property
    def pc(self) -> int:
        """The program counter."""
        return self._session.position()[0]

    @property
    def line(self) -> int | None:
        """The line of the next instruction, or of the one that ended the run."""
        return self._session.position()[1]

    @property
    def registers(self) -> dict[str, int]:
        """A copy of the registers, by the names that the machine's manual gives them."""
        return self._session.registers()

    @property
    def memory(self) -> Memory:
        """The cells of data memory, by address or by slice."""
        return Memory(self._session, self.program._native.memory_cells())

    @property
    def fault(self) -> Fault | None:
        """The fault that ended the run, if one did."""
        found = self._session.fault()
        return None if found is None else Fault(found)

    @property
    def cause(self) -> Cause | None:
        """The likely mistake behind an end that is not normal, if the run shows it. This replays the run."""
        found = self._session.cause()
        return None if found is None else Cause(found)

    @property
    def stats(self) -> Stats:
        """The counts of `--stats`, up to this step. This replays the run."""
        found = self._session.stats()
        return Stats(found, lines={int(line): count for line, count in found["lines"].items()})

    def __getitem__(self, place: str | int) -> int:
        """The value of a register, a variable, a cell such as "mem[r15-1]", or the cell at an address."""
        return self._session.value(spelled(place))

    def why(self, place: str | int) -> Origin:
        """Follows the value of a place back to the instructions and inputs that made it."""
        path: list[Origin] = []
        for found in self._session.why(spelled(place)):
            del path[found.pop("depth") :]
            origin = Origin(found, sources=[])
            if path:
                path[-1].sources.append(origin)
            path.append(origin)
        return path[0]


def spelled(place: str | int) -> str:
    return place if isinstance(place, str) else f"mem[{_arguments.place(place)}]"
