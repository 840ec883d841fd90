"""Closed forms and series that solve the problems of `known_solutions.py`. Time goes as exp(-iωt).

Each takes all values of a sweep at once. A field has a row for each value, and a column for each point.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[Any]


def along_guide(k: Array, across: Array) -> Array:
    """For each k and each transverse wave number, that of the wave which travels or decays forwards."""
    return np.array(np.sqrt(np.subtract.outer(k**2, across**2) + 0j))


def bessel_mode(order: float, k: Array, radii: Array) -> Array:
    """J(k r), with a slope of 1 at r = 1."""
    return np.array(special.jv(order, np.outer(k, radii)) / (k * special.jvp(order, k))[:, None])


def spherical_mode(order: int, k: Array, robin: Array, radii: Array) -> Array:
    """j(k r), with du/dr = robin u + 1 at r = 1."""
    at_wall = k * special.spherical_jn(order, k, derivative=True) - robin * special.spherical_jn(order, k)
    return np.array(special.spherical_jn(order, np.outer(k, radii)) / at_wall[:, None])


def graded_line(k: Array, x: Array) -> Array:
    """u'' + k² (1 + 3 x) u = 0, with u(0) = 1 and u'(1) = i k u(1), by Airy's functions."""
    scale = -((k[:, None] / 3) ** (2 / 3))
    ai, ai_slope, bi, bi_slope = special.airy(4 * scale)
    end_ai, end_bi = (3 * scale * slope - 1j * k[:, None] * end for end, slope in ((ai, ai_slope), (bi, bi_slope)))
    ai, _, bi, _ = special.airy(scale * (1 + 3 * np.append(0, x)))
    u = end_bi * ai - end_ai * bi
    return np.array(u[:, 1:] / u[:, :1])


def source_in_box(k: Array, sides: Array, source: Array, points: Array, modes: int = 60) -> Array:
    """Δu + k² u = δ between hard walls: modes across x, and a closed form along it. No point has the source's x."""
    shares, squares = np.ones((1, len(points))), np.zeros(1)
    for d in range(1, len(sides)):
        across = np.pi * np.arange(modes) / sides[d]
        at_source = np.where(across > 0, 2, 1) / sides[d] * np.cos(across * source[d])
        shares = shares[:, None] * at_source[:, None] * np.cos(np.outer(across, points[:, d]))
        shares, squares = shares.reshape(-1, len(points)), np.add.outer(squares, across**2).ravel()
    along = 1j * along_guide(k, np.sqrt(squares))[:, :, None]
    near, far = abs(points[:, 0] - source[0]), points[:, 0] + source[0]
    images = sum(np.exp(along * path) for path in (near, far, 2 * sides[0] - near, 2 * sides[0] - far))
    return np.array(np.sum(shares * images / (2 * along * (1 - np.exp(2 * along * sides[0]))), axis=1))


def piston_in_channel(k: Array, piston: float, length: float, admittance: float, points: Array,
                      modes: int = 200) -> Array:
    """A channel of width 1 along y, with du/dn = 1 for x < piston at y = 0, and i k admittance u at its end."""
    across = np.pi * np.arange(modes)
    shares = np.where(across > 0, 2, 1) * piston * np.sinc(across * piston / np.pi)
    along = 1j * along_guide(k, across)[:, :, None]
    wall = 1j * admittance * k[:, None, None]
    back = (along - wall) / (along + wall) * np.exp(along * length)
    waves = np.exp(along * points[:, 1]) + back * np.exp(along * (length - points[:, 1]))
    waves /= -along * (1 - back * np.exp(along * length))
    return np.array(np.sum(shares[:, None] * np.cos(np.outer(across, points[:, 0])) * waves, axis=1))


def porous_layer(k: Array, ratio: Array, across: float, air: float, lining: float, y: Array) -> tuple[Array, Array]:
    """The reflection of a duct's mode by Miki's material on a hard wall, and its amplitude at y. `ratio` is f/σ."""
    impedance = 1 + (5.50 + 8.43j) * (1000 * ratio) ** -0.632
    index = 1 + (7.81 + 11.41j) * (1000 * ratio) ** -0.618
    outside, inside = along_guide(k, np.array([across])), along_guide(k * index, np.array([across]))
    slope = inside * np.tan(inside * lining) / (impedance * index)[:, None]
    at_face = (1j * outside - slope) / (1j * outside + slope)
    reflection = at_face * np.exp(2j * outside * air)
    in_air = np.exp(1j * outside * y) + reflection * np.exp(-1j * outside * y)
    in_lining = (1 + at_face) * np.exp(1j * outside * air) * np.cos(inside * (air + lining - y))
    return reflection[:, 0], np.where(y < air, in_air, in_lining / np.cos(inside * lining))


def hard_cylinder(k: Array, points: Array, angles: Array, terms: int = 30) -> tuple[Array, Array]:
    """exp(i k x) meets the unit disc: the total field at the points, and the scattered far field at the angles."""
    n, column = np.arange(terms)[:, None, None], k[:, None]
    shares = -np.where(n > 0, 2, 1) * special.jvp(n, column) / special.h1vp(n, column)
    x, y = points.T
    near = shares * 1j**n * special.hankel1(n, column * np.hypot(x, y)) * np.cos(n * np.arctan2(y, x))
    far = shares * np.sqrt(2 / (1j * np.pi * column)) * np.cos(n * angles)
    return np.exp(1j * column * x) + near.sum(axis=0), far.sum(axis=0)


def hard_sphere(k: Array, points: Array, terms: int = 30) -> Array:
    """The total field of exp(i k y) around the unit sphere, at points given by their radius and y."""
    n, column, distances = np.arange(terms)[:, None, None], k[:, None], np.hypot(*points.T)
    slope = special.spherical_jn(n, column, derivative=True)
    shares = -(2 * n + 1) * 1j**n * slope / (slope + 1j * special.spherical_yn(n, column, derivative=True))
    waves = special.spherical_jn(n, column * distances) + 1j * special.spherical_yn(n, column * distances)
    scattered = shares * waves * special.eval_legendre(n, points[:, 1] / distances)
    return np.array(np.exp(1j * column * points[:, 1]) + scattered.sum(axis=0))


def expansion_chamber(k: Array, pipe: float, radius: float, length: float, functions: int = 16,
                      modes: int = 4000) -> tuple[Array, Array]:
    """The reflection and transmission of a plane wave, at the chamber's own ends, by matching modes.

    The velocity in each opening is (1 - r²/pipe²)^(-1/3) times Jacobi polynomials, which has the singularity of the
    edge. The sums over the modes then lack a tail of order modes^(-4/3), for which their upper half is weighted.
    """
    roots = np.append(1e-9, special.jn_zeros(1, modes - 1))
    weights = np.where(np.arange(modes) < modes // 2, 1, 1 / (1 - 2 ** (-4 / 3)))

    def projections(wall: float) -> Array:
        z = roots[:, None] * pipe / wall
        norms = wall * special.j0(roots)[:, None]
        return np.array(special.jv(2 * np.arange(functions) + 2 / 3, z) / z ** (2 / 3) / norms)

    narrow, wide = projections(pipe), projections(radius)
    in_pipe, in_chamber = 1j * along_guide(k, roots / pipe), 1j * along_guide(k, roots / radius)
    reflections = []
    for parity in (1, -1):
        echo = parity * np.exp(in_chamber * length)
        pairs = ((narrow, 1 / in_pipe), (wide, (1 + echo) / (1 - echo) / in_chamber))
        matrices = sum((weights * factors) @ np.einsum("ni,nj->nij", own, own).reshape(modes, -1)
                       for own, factors in pairs)
        inverses = np.linalg.inv(np.reshape(matrices, (-1, functions, functions)))
        reflections.append(1 - 2 * (inverses @ narrow[0]) @ narrow[0] / (1j * k))
    even, odd = reflections
    return (even + odd) / 2, (even - odd) / 2


def lame_constants(poisson: float) -> tuple[float, float]:
    """λ and G, for a Young modulus of 1."""
    return poisson / (1 + poisson) / (1 - 2 * poisson), 0.5 / (1 + poisson)


def pressed_ring(inertia: Array, poisson: float, inner: float, outer: float, radii: Array) -> Array:
    """E times the radial displacement in plane strain, for a pressure of 1 in the bore. `inertia` is ρω²/E."""
    lame, shear = lame_constants(poisson)
    k = np.sqrt(inertia / (lame + 2 * shear))[:, None]
    (j_inner, j_outer), (y_inner, y_outer) = (
        [(lame + 2 * shear) * k * bessel(0, k * r) - 2 * shear * bessel(1, k * r) / r for r in (inner, outer)]
        for bessel in (special.jv, special.yv))
    free_outside = y_outer * special.jv(1, k * radii) - j_outer * special.yv(1, k * radii)
    return np.array(free_outside / (j_outer * y_inner - y_outer * j_inner))


def supported_plate(inertia: Array, poisson: float, sides: Array, points: Array, modes: int = 60,
                    degree: int = 6) -> Array:
    """E times the displacement in 3D elasticity, with its components last. `inertia` is ρω²/E.

    The traction on the top is 1 + 2 x/sides[0] along z, and each narrow face moves only along its normal. Sines and
    cosines then separate x and y, as in Navier's solution. Along z, it is Ritz's method with Legendre polynomials.
    """
    m, n = (grid.ravel() for grid in np.meshgrid(np.arange(1, modes), np.arange(1, modes, 2)))
    loads = 8 * (1 - 3 * (-1.0) ** m) / (np.pi**2 * m * n)
    alpha, beta = (np.pi * number[:, None, None] / side for number, side in zip((m, n), sides))
    orders = np.arange(degree + 1)
    norms = np.sqrt((2 * orders + 1) / sides[2])
    slope = 2 * np.triu(np.outer(norms, norms) * (np.add.outer(orders, orders) % 2))
    u, v, w = np.split(np.eye(3 * (degree + 1)), 3)
    stretches = [-alpha * u, -beta * v, (slope @ w)[None]]
    shears = [beta * u + alpha * v, slope @ u + alpha * w, slope @ v + beta * w]
    lame, shear = lame_constants(poisson)
    energies = [(lame, sum(stretches)), *((2 * shear, one) for one in stretches), *((shear, one) for one in shears)]
    stiffness = sum(modulus * np.swapaxes(strain, 1, 2) @ strain for modulus, strain in energies)
    # Bending is the largest eigenvalue of the inverse, which rounding spares.
    compliances, vectors = np.linalg.eigh(np.linalg.inv(stiffness))
    forces = loads[:, None] * (norms @ w @ vectors)

    x, y = alpha[:, 0] * points[:, 0], beta[:, 0] * points[:, 1]
    in_plane = (np.cos(x) * np.sin(y), np.sin(x) * np.cos(y), np.sin(x) * np.sin(y))
    at_depth = special.eval_legendre(orders, 2 * points[:, 2:] / sides[2] - 1) * norms
    shares = np.stack([plane[:, :, None] * (at_depth @ part @ vectors) for plane, part in zip(in_plane, (u, v, w))])
    gains = compliances / (1 - inertia[:, None, None] * compliances)
    return np.array(np.einsum("vmj,cmpj->vpc", gains * forces, shares, optimize=True))
