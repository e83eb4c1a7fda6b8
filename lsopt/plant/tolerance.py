"""How much rounding is forgiven."""

import numpy as np

from lsopt.arrays import Floats


def tolerance(size: Floats | float) -> Floats:
    """How far rounding may take a value of this size past its limit."""
    return 1e-6 + 1e-8 * np.abs(size)


def margin(size: Floats | float) -> Floats:
    """A proof counts a shortage only past this, which is well beyond what the verifier forgives."""
    return 10 * tolerance(size)
