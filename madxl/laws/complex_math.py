"""Complex functions of arrays, built from real ones.

NumPy vectorises its real functions but hands complex ones to the C library, one number at a time.
These are several times faster, keep their accuracy near 0, and also run where the C library lacks
complex functions, as Wine's does.
"""

import numpy as np

from madxl.arrays import Complexes, Floats

#: The exponential integral takes its power series where |z| + Re z is below this, which bounds the
#: cancellation. Elsewhere the pole is far enough from the path for Gauss–Laguerre.
_SERIES_PARABOLA, _SERIES_TERMS = 6.0, 56
_LAGUERRE_NODES, _LAGUERRE_WEIGHTS = np.polynomial.laguerre.laggauss(24)


def turn(angle: Floats) -> Complexes:
    """exp(i·angle) − 1, from one tangent."""
    tangent = np.tan(angle / 2)
    sine = 2 * tangent / (1 + tangent * tangent)
    return join(-tangent * sine, sine)


def exp(z: Complexes) -> Complexes:
    values: Complexes = np.exp(z.real) * (1 + turn(z.imag))
    return values


def expm1(z: Complexes) -> Complexes:
    values: Complexes = np.expm1(z.real) + np.exp(z.real) * turn(z.imag)
    return values


def sinh(z: Complexes) -> Complexes:
    rotation = 1 + turn(z.imag)
    return join(np.sinh(z.real) * rotation.real, np.cosh(z.real) * rotation.imag)


def log(z: Complexes) -> Complexes:
    return join(0.5 * np.log(z.real**2 + z.imag**2), np.arctan2(z.imag, z.real))


def log_on_right(z: Complexes) -> Complexes:
    """log z where Re z > 0, but for rounding. There the angle needs no quadrant, and is cheaper."""
    return join(np.log(np.abs(z)), np.arctan(z.imag / np.maximum(z.real, 1e-300)))


def log1p(z: Complexes) -> Complexes:
    x, y = z.real, z.imag
    growth = x * (2 + x) + y * y  # |1 + z|² − 1, which cancels only where 1 + z is small
    near_one = np.log1p(np.maximum(growth, -0.5))
    elsewhere = np.log(np.maximum((1 + x) ** 2 + y * y, np.finfo(float).tiny))
    return join(0.5 * np.where(growth > -0.5, near_one, elsewhere), np.arctan2(y, 1 + x))


def exp1(z: Complexes) -> Complexes:
    """The exponential integral E₁ of a flat array, for Re z ≥ −7."""
    values = np.empty_like(z)
    inside = np.hypot(z.real, z.imag) + z.real < _SERIES_PARABOLA
    k = np.arange(1, _SERIES_TERMS + 1)
    powers = np.cumprod(z[inside, None] * (-1 / k), axis=1)  # (−z)ᵏ/k!
    values[inside] = -np.euler_gamma - log(z[inside]) - (powers * (1 / k)).sum(axis=1)
    far = z[~inside]
    values[~inside] = exp(-far) * (_LAGUERRE_WEIGHTS / (far[:, None] + _LAGUERRE_NODES)).sum(axis=1)
    return values


def join(real: Floats | float, imaginary: Floats) -> Complexes:
    joined = np.empty(imaginary.shape, complex)
    joined.real, joined.imag = real, imaginary
    return joined
