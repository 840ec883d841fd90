"""The two ways to a result."""

import csv
import os
import pathlib
from typing import Any, Literal, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Request, combinations_of, formula, loads_of, named, number_list, numeric, terms_of, triplets
from ._progress import Progress, Reporter
from ._ranks import Ranks
from ._result import Path, Result, basis_file_in

Matrix = Any
"""A SciPy sparse matrix of any format, or what NumPy can turn into an array."""
Formula = Union[str, complex]


def sweep_of(values: Optional[ArrayLike], parameters: Any, samples: Any,
             settings: Mapping[str, object]) -> dict[str, Any]:
    points = np.empty(0, dtype=complex) if values is None else number_list("values", values)
    return {"values": points, "parameters or samples": combinations_of(parameters, samples, max(points.size, 1)),
            "options": [(key, formula(key, value)) for key, value in settings.items() if value is not None]}


def request_for(caller: str, given: Mapping[str, Any], progress: Progress, ranks: Ranks) -> Request:
    names, combinations = given["parameters or samples"]
    return Request(caller, given["values"], names, combinations, dict(given["options"]),
                   Reporter(progress, ranks), ranks.handle)


def solve(terms: Sequence[Union[tuple[Matrix, Formula], tuple[Matrix, Matrix, Formula]]], b: Matrix,
          values: ArrayLike, *,
          outputs: Optional[Matrix] = None,
          parameters: Optional[Mapping[str, ArrayLike]] = None,
          samples: Optional[Mapping[str, ArrayLike]] = None,
          definitions: Optional[Mapping[str, Formula]] = None,
          method: Literal["automatic", "standard", "tensor", "low rank", "direct"] = "automatic",
          inner_solver: Literal["direct", "iterative", "mumps"] = "direct",
          tolerance: float = 1e-8,
          error_tolerance: Optional[float] = None,
          expansion_point: Optional[complex] = None,
          scaling: Optional[float] = None,
          maximum_iterations: int = 100,
          basis_memory: Optional[float] = None,
          spot_checks: int = 0,
          outputs_only: bool = False,
          rank_groups: Optional[int] = None,
          resonances: Literal["quick", "all", "complete"] = "quick",
          mode_shapes: int = 0,
          progress: Progress = True,
          comm: Any = None) -> Result:
    """Solve A(mu) x = b(mu) for all `values` of mu. Matrices may be sparse or dense, and real or complex.

    Args:
        terms: A(mu) is the sum of formula * matrix for each (matrix, formula), and of formula * L R^T for each
            (L, R, formula). A formula is text such as "-mu^2*(1 + 0.01*i)", or a number.
        b: A vector, or a matrix with a column for each source, or a sum [(b1, formula), (b2, formula)].
            With `resonances="complete"`, it may be None.
        values: The values of mu.
        outputs: A matrix C with n rows, for the outputs C^T x. It is not conjugated.
        parameters: Further names for the formulas, each with its values. Every combination is solved at every
            value of mu, and the first name varies fastest.
        samples: Likewise, but these lists are equally long, and their k-th entries go together.
        definitions: Names for numbers and formulas. Each may use those before it.
        method: "automatic" is the fastest. The next three are the paper's, and "direct" factorizes at each value.
        inner_solver: "iterative" uses multigrid in place of the factors, and "mumps" never our own factors.
        tolerance: On the relative residual of every value.
        error_tolerance: On the relative error in x, and in each output by itself.
        expansion_point: Where A is factorized first. By default it is the middle of the values.
        scaling: The unit of the expansion variable.
        maximum_iterations: For each expansion point and source.
        basis_memory: The megabytes that the bases may take. By default it is a quarter of the memory.
        spot_checks: For how many values a direct solve measures the true error.
        outputs_only: Whether x is not wanted. With fewer outputs than sources, the adjoint is then solved.
        rank_groups: Into so many groups the ranks of `comm` are divided, which each take parts of the sweep.
        resonances: "all" searches for every resonance near the values that b excites, and "complete" for every
            mode there, each as often as it is multiple.
        mode_shapes: For how many resonances the vector is wanted.
        progress: Whether a long call reports to standard error, or a function that takes each line.
        comm: A communicator of mpi4py, whose ranks all make this call with the same arguments and share the work.
            They must also call the methods of the result together.

    Raises:
        InputError: If an argument is at fault. A value that cannot be solved is no error: it has the status
            "not converged", and gives an `AccuracyWarning`.
    """
    def prepare() -> dict[str, Any]:
        parts = terms_of(terms)
        n = parts[0].factors[0].n_rows
        settings = {
            "Definitions": "; ".join(f"{name} = {formula(f'definitions[{name!r}]', value)}"
                                     for name, value in named("definitions", definitions).items()),
            "Solver/Method": method, "Solver/Inner solver": inner_solver, "Solver/Tolerance": tolerance,
            "Solver/Error tolerance": error_tolerance, "Solver/Expansion point": expansion_point,
            "Solver/Scaling": scaling, "Solver/Maximum iterations": maximum_iterations,
            "Solver/Basis memory": basis_memory, "Solver/Spot checks": spot_checks,
            "Solver/Outputs only": "true" if outputs_only else None, "Solver/Rank groups": rank_groups,
            "Output/Resonances": resonances, "Output/Mode shapes": mode_shapes}
        return {"terms": parts, "b": [] if b is None and str(resonances).lower() == "complete" else loads_of(b, n),
                "outputs": None if outputs is None else triplets("outputs", outputs, n),
                **sweep_of(number_list("values", values), parameters, samples, settings)}

    ranks = Ranks(comm)
    given = ranks.agree(prepare)
    request = request_for("infgmres.solve", given, progress, ranks)
    with request.report:
        sweep = _core.solve(request, given["terms"], given["b"], given["outputs"])
    return Result(sweep, request.report, ranks)


def values_beside(file: pathlib.Path) -> Optional[list[complex]]:
    """Those of the sweep.csv that lies beside a basis. The first version of basis.h5 has none of its own."""
    try:
        with open(file.with_name("sweep.csv"), newline="") as table:
            rows = [row for row in csv.DictReader(table) if row["source"] == "1"]
        return [complex(float(row["mu_re"]), float(row["mu_im"])) for row in rows] or None
    except (OSError, ValueError, KeyError, TypeError, csv.Error):
        return None


def load(folder: Path, values: Optional[ArrayLike] = None, *,
         parameters: Optional[Mapping[str, ArrayLike]] = None,
         samples: Optional[Mapping[str, ArrayLike]] = None,
         probes: Optional[ArrayLike] = None,
         tolerance: Optional[float] = None,
         error_tolerance: Optional[float] = None,
         resonances: Literal["quick", "all", "complete"] = "quick",
         mode_shapes: int = 0,
         progress: Progress = True,
         comm: Any = None) -> Result:
    """Answer a sweep from a saved basis, without a factorization.

    Args:
        folder: The output folder of a run with `Save basis = true` or of `Result.save`, or its basis.h5.
        values: The values of mu. These, the parameters and the tolerances are by default those of the saved run.
        probes: If the run had a mesh, the points at which u is wanted, one in each row. The outputs are those
            of the probes, and then the model's own, such as the waves at its ports.

    The other arguments are those of `solve`.
    """
    def prepare() -> dict[str, Any]:
        points = [] if probes is None else np.atleast_2d(numeric("probes", probes))
        settings = {
            "Solver/Tolerance": tolerance, "Solver/Error tolerance": error_tolerance,
            "Output/Probe points": "; ".join(", ".join(formula("probes", x) for x in point) for point in points),
            "Output/Resonances": resonances, "Output/Mode shapes": mode_shapes}
        return {"folder": basis_file_in(folder), **sweep_of(values, parameters, samples, settings)}

    ranks = Ranks(comm)
    given = ranks.agree(prepare)
    request = request_for("infgmres.load", given, progress, ranks)
    file = given["folder"]
    with request.report:
        sweep = _core.load(request, os.fsencode(file), (values_beside(file) if values is None else None) or [])
    return Result(sweep, request.report, ranks)
