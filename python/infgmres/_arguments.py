"""Checks the user's arguments, and brings them into the plain form that the solver takes."""

import cmath
import math
import numbers
from typing import Any, Mapping, NamedTuple, Optional

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from ._core import InputError
from ._progress import Reporter

Numbers = NDArray[np.complex128]
MOST_VALUES = 10_000_000


class Triplets(NamedTuple):
    """A matrix in coordinate form, with contiguous arrays."""

    n_rows: int
    n_columns: int
    rows: NDArray[np.intc]
    columns: NDArray[np.intc]
    real: NDArray[np.float64]
    imaginary: Optional[NDArray[np.float64]]


class Part(NamedTuple):
    """A matrix or two factors, with their function."""

    name: str
    formula: str
    factors: list[Triplets]


class Request(NamedTuple):
    """What a call asks for, beside its problem."""

    caller: str
    values: Numbers
    names: list[str]
    combinations: Numbers
    settings: dict[str, str]
    report: Reporter
    communicator: Optional[int]


def numeric(name: str, data: Any) -> NDArray[Any]:
    """`data` as an array of finite numbers."""
    if np.ma.is_masked(data):  # type: ignore[no-untyped-call]
        raise InputError(f"{name} has masked entries. Fill them in.")
    try:
        array = data if isinstance(data, np.ndarray) else np.array(data)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} is no array: {error}") from None
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} is a {type(data).__name__} that does not hold plain numbers. "
                         "Give a NumPy array or a SciPy sparse matrix.")
    array = np.asarray(array, dtype=complex if array.dtype.kind == "c" else float)
    if not np.isfinite(array).all():
        raise InputError(f"{name} has an entry that is NaN or infinite. Remove it.")
    return array


def number_list(name: str, data: Any) -> Numbers:
    array = np.atleast_1d(numeric(name, data))
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} has the shape {array.shape}. Give a list of one or more numbers.")
    return np.ascontiguousarray(array, dtype=complex)


def number(name: str, data: Any) -> complex:
    array = number_list(name, data)
    if array.size != 1:
        raise InputError(f"{name} has {array.size} numbers. Give one.")
    return complex(array[0])


def coordinate_form(matrix: Any) -> Any:
    """SciPy's own search for the entries of an array is several times slower."""
    if scipy.sparse.issparse(matrix):
        return scipy.sparse.coo_matrix(matrix)
    order: Any = "F" if matrix.flags.f_contiguous else "C"
    places = np.unravel_index(np.flatnonzero(matrix.ravel(order) != 0), matrix.shape, order)
    return scipy.sparse.coo_matrix((matrix[places], places), shape=matrix.shape)


def triplets(name: str, matrix: Any, n_rows: Optional[int] = None) -> Triplets:
    """Without `n_rows`, the matrix must be square. A vector counts as a column."""
    if not scipy.sparse.issparse(matrix):
        matrix = numeric(name, matrix)
    shape = matrix.shape
    if len(shape) not in (1, 2) or 0 in shape or max(shape) >= 2**31:
        raise InputError(f"{name} has the shape {shape}. Give a matrix that is not empty.")
    if n_rows is None and (len(shape) == 1 or shape[0] != shape[1]):
        raise InputError(f"{name} has the shape {shape}, but a term must be square. "
                         "Write factors as (L, R, formula), for L R^T.")
    if n_rows is not None and shape[0] != n_rows:
        hint = " Transpose it." if shape[-1] == n_rows else ""
        raise InputError(f"{name} has the shape {shape}, but the system has {n_rows} rows.{hint}")
    try:
        entries = coordinate_form(matrix.reshape((shape[0], 1)) if len(shape) == 1 else matrix)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} is no valid sparse matrix: {error}") from None
    data = numeric(name, entries.data)
    for indices, size in zip((entries.row, entries.col), entries.shape):
        if indices.shape != data.shape or (data.size > 0 and not 0 <= indices.min() <= indices.max() < size):
            raise InputError(f"{name} has indices outside its shape {shape}. Build it again.")
    return Triplets(entries.shape[0], entries.shape[1], np.ascontiguousarray(entries.row, dtype=np.intc),
                    np.ascontiguousarray(entries.col, dtype=np.intc), np.ascontiguousarray(data.real),
                    np.ascontiguousarray(data.imag) if np.iscomplexobj(data) else None)


def formula(name: str, value: Any) -> str:
    """The text of a formula, or of a number."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if not isinstance(value, numbers.Number):
        raise InputError(f"{name} has a {type(value).__name__} where a formula or a number belongs. "
                         "Write a function as text, such as '-mu^2'.")
    z = complex(value)  # type: ignore[call-overload]
    if not cmath.isfinite(z):
        raise InputError(f"{name} is not finite. Give a finite number.")
    return repr(z.real) if z.imag == 0 else f"({z.real!r} + ({z.imag!r})*i)"


def terms_of(terms: Any) -> list[Part]:
    form = "Give a list such as [(K, '1'), (M, '-mu^2')]."
    if not isinstance(terms, (list, tuple)) or len(terms) == 0:
        raise InputError(f"terms is no list of terms. {form}")
    parts: list[Part] = []
    for k, term in enumerate(terms):
        name = f"terms[{k}]"
        if not isinstance(term, (list, tuple)) or len(term) not in (2, 3):
            raise InputError(f"{name} is neither (matrix, formula) nor (L, R, formula). {form}")
        text = formula(name, term[-1])
        n = parts[0].factors[0].n_rows if parts else None
        if len(term) == 2:
            factors = [triplets(name, term[0])]
            if n is not None and factors[0].n_rows != n:
                raise InputError(f"{name} has {factors[0].n_rows} rows, but terms[0] has {n}. Make them agree.")
        else:
            left = term[0] if scipy.sparse.issparse(term[0]) else np.atleast_1d(numeric(name, term[0]))
            factors = [triplets(name, one, n or left.shape[0]) for one in (left, term[1])]
            if factors[0].n_columns != factors[1].n_columns:
                raise InputError(f"{name} has factors with {factors[0].n_columns} and {factors[1].n_columns} "
                                 "columns. Those of L R^T must have the same number.")
        parts.append(Part(name, text, factors))
    return parts


def loads_of(b: Any, n_rows: int) -> list[Part]:
    def is_pair(item: Any) -> bool:
        return isinstance(item, (list, tuple)) and len(item) == 2 and not isinstance(item[0], numbers.Number)

    if b is None:
        raise InputError("b is None. Give a right-hand side, or resonances='complete' for the modes alone.")
    if is_pair(b) and isinstance(b[1], str):
        b = [b]
    if isinstance(b, (list, tuple)) and len(b) > 0 and all(map(is_pair, b)):
        return [Part(f"b[{k}]", formula(f"b[{k}]", text), [triplets(f"b[{k}]", vector, n_rows)])
                for k, (vector, text) in enumerate(b)]
    return [Part("b", "1", [triplets("b", b, n_rows)])]


def named(name: str, mapping: Any) -> Mapping[str, Any]:
    if mapping is not None and not (isinstance(mapping, Mapping) and all(isinstance(key, str) for key in mapping)):
        raise InputError(f"{name} is no dictionary with names as its keys. Give one such as {{'q': ...}}.")
    for key in mapping or {}:
        if not (key.isascii() and key.isidentifier()):
            raise InputError(f"{name}: {key!r} is not a name. Use letters, digits and '_'.")
    return mapping or {}


def combinations_of(parameters: Any, samples: Any, n_values: int) -> tuple[list[str], Numbers]:
    """A row for each combination. The first parameter varies fastest, and the samples slowest."""
    listed = {key: number_list(f"parameters[{key!r}]", data) for key, data in named("parameters", parameters).items()}
    drawn = {key: number_list(f"samples[{key!r}]", data) for key, data in named("samples", samples).items()}
    if "source" in {**listed, **drawn}:
        raise InputError("'source' is an argument of Result.x. Give the parameter another name.")
    axes = [array[:, None] for array in listed.values()]
    if len({array.size for array in drawn.values()}) > 1:
        raise InputError("samples has lists of different lengths. Give each name one value for each sample.")
    if drawn:
        axes.append(np.column_stack(list(drawn.values())))
    count = math.prod(len(axis) for axis in axes)
    if count * n_values > MOST_VALUES:
        raise InputError(f"with its combinations, the sweep has {count * n_values:,} values. "
                         f"The limit is {MOST_VALUES:,}. Give fewer.")
    rest = np.arange(count)
    columns = [np.empty((count, 0), dtype=complex)]
    for axis in axes:
        rest, place = np.divmod(rest, len(axis))
        columns.append(axis[place])
    return [*listed, *drawn], np.ascontiguousarray(np.hstack(columns))
