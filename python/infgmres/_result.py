"""A solved sweep."""

import os
import pathlib
import warnings
from dataclasses import dataclass
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Numbers, number
from ._progress import Reporter
from ._ranks import Ranks
from ._state_space import StateSpace, coefficients, growing_pole, linearize

Path = Union[str, "os.PathLike[str]"]
STATUSES = np.array(["converged", "rounding limit", "not converged"])


class AccuracyWarning(UserWarning):
    """Some answers are less accurate than was asked for, or cannot be trusted."""


@dataclass(frozen=True)
class Resonance:
    """An estimate of a mu at which A(mu) is singular."""

    mu: complex
    residual: float
    """Near 0 for a true resonance, and near 1 for an artefact."""
    error_estimate: float
    source: int
    parameters: dict[str, complex]
    mode: Optional[Numbers]
    """The vector that A(mu) annihilates, if `mode_shapes` has asked for it."""


@dataclass(frozen=True)
class Statistics:
    """What the sweep took."""

    factorizations: int
    triangular_solves: int
    basis_size: int
    expansion_points: list[complex]
    seconds: float
    spot_checks: list[tuple[int, int, float]]
    """For each direct solve that `spot_checks` has asked for: the row, the source and the relative error in x."""


@dataclass(frozen=True)
class ReducedSystem:
    """A small dense system that has the outputs of the large one. `solve` takes its first three members."""

    terms: list[tuple[NDArray[np.float64], str]]
    b: list[tuple[NDArray[np.float64], str]]
    """Each matrix has a column for each source."""
    outputs: NDArray[Any]
    residual: float
    """The worst that it leaves in the large system, at thousands of test points."""
    ranges: dict[str, tuple[complex, complex]]
    """Where it was tested: for mu and each parameter, two corners of the rectangle around its values."""

    def __repr__(self) -> str:
        return f"<infgmres.ReducedSystem: {len(self.outputs)} unknowns, residual {self.residual:.1e}>"

    def __call__(self, mu: complex, /, **parameters: complex) -> Numbers:
        """The outputs at one point, with the shape (sources, outputs). Outside the `ranges`, it warns."""
        point = {name: number(name, value) for name, value in {**parameters, "mu": mu}.items()}
        if set(point) != set(self.ranges):
            raise _core.InputError(f"the system depends on {', '.join(self.ranges)}. Give a value for each, by name.")
        for name, (low, high) in self.ranges.items():
            nearest = complex(np.clip(point[name].real, low.real, high.real),
                              np.clip(point[name].imag, low.imag, high.imag))
            if abs(point[name] - nearest) > 1e-9 * (abs(low) + abs(high)):
                warn(f"{name} is outside the range of the reduced system, which is that of its sweep. "
                     "The outputs may be far off.")
        at = point.pop("mu"), list(point.items())
        A, b = (sum(_core.value_of(text, *at) * matrix for matrix, text in parts) for parts in (self.terms, self.b))
        return np.asarray(np.linalg.solve(A, b).T @ self.outputs, dtype=complex)

    def state_space(self, s: complex = 1, /, **parameters: complex) -> StateSpace:
        """E, A, B and C, for which the outputs are C (mu E - A)^-1 B. The functions must be polynomials in mu.

        The variable is `s` times mu: state_space(-1j) turns a system in exp(-i mu t) into the real E z' = A z + B u,
        and state_space(1j) one in exp(i mu t). It warns if that system is unstable.
        """
        names = set(self.ranges) - {"mu"}
        if "s" in set(parameters) - names:
            raise _core.InputError("the factor of mu takes no name. Write state_space(-1j).")
        if set(parameters) != names:
            raise _core.InputError(f"the system has the parameters {sorted(names)}. Give a value for each, by name.")
        at = [(name, number(name, value)) for name, value in parameters.items()]
        unit = number("s", s)
        if unit == 0:
            raise _core.InputError("s is 0. Give the factor that turns mu into the variable, such as -1j.")
        if self.outputs.shape[1] == 0:
            raise _core.InputError("the system has no outputs. Give `solve` some.")
        end = unit * max(self.ranges["mu"], key=abs)
        system = linearize(coefficients(self.terms, at, unit), coefficients(self.b, at, unit), self.outputs,
                           abs(end) or 1)
        if abs(end.imag) > abs(end.real) and (pole := growing_pole(system, abs(end))):
            warn(f"the state space is unstable: it has a pole at {pole:.3g}. Do not step it in time. The sign of the "
                 "factor may not fit the time convention, or the damping may be hysteretic or negative.")
        return system


def real_if_possible(array: Numbers) -> NDArray[Any]:
    return array if array.imag.any() else array.real.copy()


def warn(message: Optional[str], depth: int = 3) -> None:
    if message:
        warnings.warn(message, AccuracyWarning, stacklevel=depth)


class Result:
    """The answers of a sweep, with a row for each value of mu.

    With parameters, the values come again for each combination, as in sweep.csv.

    Attributes:
        values: mu for each row.
        parameters: For each name, its value in each row.
        status: "converged", "rounding limit" or "not converged", with the shape (rows, sources).
        residual: The relative residual, likewise.
        norm: The 2-norm of x, likewise. It is NaN with `outputs_only`.
        error_estimate: Likewise, if there is an `error_tolerance`.
        outputs: C^T x, with the shape (rows, sources, outputs). It is NaN where the status is "not converged".
        output_names: The names that sweep.csv would give them.
        resonances: A list of `Resonance`.
        statistics: The `Statistics`.
    """

    def __init__(self, sweep: _core.Sweep, reporter: Reporter, ranks: Ranks) -> None:
        self._solver: Optional[tuple[_core.Sweep, Reporter, Ranks]] = sweep, reporter, ranks
        answers = sweep.answers()
        shape = (answers["values"].size, answers["n_sources"])
        self.values = real_if_possible(answers["values"])
        self.parameters = {str(name): real_if_possible(array) for name, array in answers["parameters"].items()}
        self.status: NDArray[np.str_] = STATUSES[answers["status"]].reshape(shape)
        self.residual: NDArray[np.float64] = answers["residual"].reshape(shape)
        self.norm: NDArray[np.float64] = answers["norm"].reshape(shape)
        errors = answers["error_estimate"]
        self.error_estimate: Optional[NDArray[np.float64]] = None if errors is None else errors.reshape(shape)
        self.output_names: list[str] = answers["output_names"]
        self.outputs: Numbers = answers["outputs"].reshape(*shape, len(self.output_names))
        self.resonances = [Resonance(mu, residual, error, source, dict(entries), mode)
                           for mu, residual, error, source, entries, mode in sweep.resonances()]
        self.statistics = Statistics(**sweep.statistics())

        failed = self.status == "not converged"
        self.outputs[failed] = np.nan
        for message in answers["warnings"]:
            warn(message, 4)
        if failed.any():
            warn(f"{failed.sum()} of {failed.size} answers did not converge, as at mu = "
                 f"{self.values[failed.any(axis=1)][0]:.6g}. " + " ".join(answers["advice"]), 4)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_solver": None}

    def _live(self) -> tuple[_core.Sweep, Reporter, Ranks]:
        if self._solver is None:
            raise _core.InputError("a copied or pickled result has its arrays, but no basis. Use save and load.")
        return self._solver

    def __repr__(self) -> str:
        solved = np.count_nonzero(self.status != "not converged")
        return (f"<infgmres.Result: {solved} of {self.status.size} solved, worst residual {self.residual.max():.1e}, "
                f"factorizations: {self.statistics.factorizations}>")

    def x(self, mu: complex, source: int = 0, **parameters: complex) -> Numbers:
        """The solution at `mu` and these `parameters`, which need not be in the sweep.

        A new point is checked by its residual, and gets a direct solve if the basis falls short.
        If that fails too, or a point of the sweep did not converge, there is an `AccuracyWarning`.
        """
        sweep, reporter, ranks = self._live()
        given = ranks.agree(lambda: {"point": self._point(mu, source, parameters)})
        with reporter:
            x, status = sweep.solution(*given["point"])
        if STATUSES[status] == "not converged":
            warn(f"x did not converge at mu = {mu}. Do not use it.")
        return x

    def _point(self, mu: Any, source: Any, parameters: dict[str, complex]) -> tuple[complex, list[Any], int]:
        if not isinstance(source, (int, np.integer)) or not 0 <= source < self.status.shape[1]:
            raise _core.InputError(f"there is no source {source!r}. Give one from 0 to {self.status.shape[1] - 1}.")
        for name, array in self.parameters.items():
            if name not in parameters and (array != array[0]).any():
                raise _core.InputError(f"x depends on the parameter {name!r} too. Write x(mu, {name}=...).")
        return number("mu", mu), [(name, number(name, value)) for name, value in parameters.items()], int(source)

    def reduced(self) -> ReducedSystem:
        """A small real system with the same outputs, all over the range of `values` and `parameters`."""
        sweep, reporter, _ = self._live()
        with reporter:
            parts = sweep.reduced()
        for message in parts["warnings"]:
            warn(message)
        size = parts["outputs"].shape[0]
        if size == 0:
            raise _core.InputError("there is no reduced system, since no value has a solution other than 0.")
        loads: dict[str, NDArray[np.float64]] = {}
        for source, vector, text in parts["loads"]:
            loads.setdefault(text, np.zeros((size, self.status.shape[1])))[:, source] += vector.real
        return ReducedSystem([(matrix.real.copy(), text) for matrix, text in parts["terms"]],
                             [(matrix, text) for text, matrix in loads.items()],
                             real_if_possible(parts["outputs"]), parts["residual"], parts["ranges"])

    def save(self, folder: Path) -> None:
        """Write `folder`/basis.h5, which `load` and `infgmres --evaluate` can open."""
        sweep, reporter, ranks = self._live()
        file = ranks.agree(lambda: {"folder": basis_file_in(folder)})["folder"]
        unfinished = file.with_name(f".{file.name}.partial")
        with ranks.together():
            file.parent.mkdir(parents=True, exist_ok=True)
        try:
            with reporter:
                warning = sweep.save(os.fsencode(unfinished))
            with ranks.together():
                if ranks.is_first:
                    unfinished.replace(file)
        finally:
            if ranks.is_first:
                unfinished.unlink(missing_ok=True)
        warn(warning)


def basis_file_in(folder: Path) -> pathlib.Path:
    if not isinstance(folder, (str, os.PathLike)):
        raise _core.InputError(f"the folder is a {type(folder).__name__}. Give its name.")
    path = pathlib.Path(folder)
    return path if path.suffix == ".h5" else path / "basis.h5"
