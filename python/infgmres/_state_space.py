"""A polynomial system as one of the first order."""

from typing import Any, NamedTuple, Optional

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from . import _core

Array = NDArray[Any]


class StateSpace(NamedTuple):
    """E z' = A z + B u and y = C z. B has a column for each source, and C a row for each output."""

    E: Array
    A: Array
    B: Array
    C: Array


def coefficients(parts: list[tuple[Array, str]], parameters: list[tuple[str, complex]], unit: complex) -> list[Array]:
    """Those of the sum of the parts, as a polynomial in `unit` times mu, from the constant one up."""
    found: list[Array] = []
    for matrix, text in parts:
        polynomial = _core.polynomial_of(text, parameters)
        if polynomial is None:
            raise _core.InputError(f"there is no state space, since {text!r} is no polynomial in mu. "
                                   "Call the reduced system at each mu instead.")
        found += [np.zeros(matrix.shape, dtype=complex) for _ in range(len(found), len(polynomial))]
        for power, factor in enumerate(polynomial):
            found[power] += factor / unit**power * matrix
    return found


def growing_pole(system: StateSpace, top: float) -> Optional[complex]:
    """The one that grows most in a cycle. Rounding blurs poles at 0 and far beyond `top`, so those do not count."""
    alpha, beta = scipy.linalg.eigvals(system.A, top * system.E, homogeneous_eigvals=True)
    is_finite = abs(alpha) < 1e4 * abs(beta)
    poles = alpha[is_finite] / beta[is_finite]
    poles = poles[poles.real > 1e-6 * np.maximum(1, abs(poles) ** 2)]
    return complex(top * poles[np.argmax(poles.real / abs(poles))]) if poles.size else None


def linearize(terms: list[Array], loads: list[Array], outputs: Array, top: float) -> StateSpace:
    """The observer form, whose first block of states is x. `top` is the size of the variable."""
    n, degree = len(outputs), max(len(terms) - 1, len(loads))
    terms = terms + [0 * terms[0]] * (degree + 1 - len(terms))
    loads = loads + [0 * loads[0]] * (degree - len(loads))
    # The further states are scaled to the size of x, so that a small term keeps its digits beside them.
    size = np.abs(terms[-1]).max() * top**degree or max(np.abs(A).max() * top**k for k, A in enumerate(terms))
    weights = np.repeat([top ** (degree - 1 - k) / size for k in range(degree)], n)[:, None]
    E = np.eye(n * degree, dtype=complex) / top
    E[:n, :n] = weights[0] * terms[-1]
    A = np.eye(n * degree, k=n, dtype=complex)
    A[:, :n] = -weights * np.vstack(terms[-2::-1])
    matrices = E, A, weights * np.vstack(loads[::-1]), outputs.T @ np.eye(n, n * degree)
    return StateSpace(*(matrix if matrix.imag.any() else matrix.real.copy() for matrix in matrices))
