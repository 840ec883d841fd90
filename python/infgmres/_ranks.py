"""Keeps the ranks that share a problem in step."""

import zlib
from typing import Any, Callable, Mapping, TypeVar

import numpy as np

from ._core import InputError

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

    def agree(self, prepare: Callable[[], Arguments]) -> Arguments:
        """The arguments that `prepare` gives. If it fails on any rank, or they differ, all ranks raise."""
        if self._comm is None:
            return prepare()
        try:
            arguments = prepare()
        except InputError as error:
            self._comm.allgather(str(error))
            raise
        own = {name: checksum(value) for name, value in arguments.items()}
        everyone = self._comm.allgather(own)
        for rank, other in enumerate(everyone):
            if isinstance(other, str):
                raise InputError(f"on rank {rank}: {other}")
        for name in own:
            if any(other.get(name) != own[name] for other in everyone):
                raise InputError(f"the ranks differ in their {name}. Give all the same, and seed any random numbers.")
        return arguments

    def wait(self) -> None:
        if self._comm is not None:
            self._comm.Barrier()
