import numpy as np
import pytest
from scipy import special

from madxl.laws import complex_math

ANGLES = np.linspace(-3.14, 3.14, 41)
POINTS = np.outer(np.geomspace(1e-12, 300, 150), np.exp(1j * ANGLES)).ravel()


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (complex_math.exp, np.exp),
        (complex_math.expm1, special.expm1),
        (complex_math.log, np.log),
        (complex_math.log1p, special.log1p),
    ],
)
def test_elementary_functions_keep_their_relative_accuracy(ours, theirs):
    np.testing.assert_allclose(ours(POINTS), theirs(POINTS), rtol=1e-13)


def test_the_exponential_integral():
    seam = 6 / (1 + np.cos(ANGLES)) * np.exp(1j * ANGLES)  # where the method changes
    z = np.concatenate([POINTS, 0.999 * seam, 1.001 * seam, 12 * np.exp(1j * ANGLES)])
    z = z[z.real >= -7]
    np.testing.assert_allclose(complex_math.exp1(z), special.exp1(z), rtol=1e-10, atol=1e-12)
