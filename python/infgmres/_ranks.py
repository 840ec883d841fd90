"""Keeps the ranks that share a problem in step."""

import contextlib
import zlib
from typing import Any, Callable, Iterator, Mapping, Optional, TypeVar

import numpy as np

from ._core import InputError, RunError

Arguments = TypeVar("Arguments", bound=Mapping[str, Any])


def checksum(data: Any, start: int = 0) -> int:
    if isinstance(data, np.ndarray):
        return zlib.crc32(data.ravel().view(np.uint8).data, start)
    if not isinstance(data, (list, tuple)):
        return zlib.crc32(repr(data).encode(), start)
    for part in data:
        start = checksum(part, start)
    return start


class Ranks:
    """A communicator of mpi4py, or this process alone."""

    def __init__(self, comm: Any) -> None:
        if comm is not None and not (hasattr(comm, "py2f") and hasattr(comm, "Is_intra") and comm and comm.Is_intra()):
            raise InputError("comm is no communicator of mpi4py. Give one such as MPI.COMM_WORLD, or None.")
        self._comm = comm
        self.handle = None if comm is None else int(comm.py2f())
        self.is_first = comm is None or comm.Get_rank() == 0
        self.is_alone = comm is None or comm.Get_size() == 1

    def agree(self, prepare: Callable[[], Arguments]) -> Arguments:
        """The arguments that `prepare` gives. If it fails on any rank, or they differ, all ranks raise."""
        with self.together():
            arguments = prepare()
        if self._comm is None:
            return arguments
        own = {name: checksum(value) for name, value in arguments.items()}
        everyone = self._comm.allgather(own)
        for name in own:
            if any(other.get(name) != own[name] for other in everyone):
                raise InputError(f"the ranks differ in their {name}. Give all the same, and seed any random numbers.")
        return arguments

    @contextlib.contextmanager
    def together(self) -> Iterator[None]:
        """If the work inside raises on any rank, all ranks raise. It must not wait for the others itself."""
        try:
            yield
        except BaseException as error:
            self._faults((isinstance(error, InputError), str(error) if isinstance(error, InputError) else repr(error)))
            raise
        for rank, fault in enumerate(self._faults(None)):
            if fault is not None:
                raise (InputError if fault[0] else RunError)(f"on rank {rank}: {fault[1]}")

    def _faults(self, own: Optional[tuple[bool, str]]) -> list[Optional[tuple[bool, str]]]:
        return [own] if self._comm is None else list(self._comm.allgather(own))
