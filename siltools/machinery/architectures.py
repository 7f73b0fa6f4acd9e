"""The basic subsystem architectures A to D of IEC 62061."""

import numpy as np
from numpy.typing import ArrayLike

from siltools.machinery.arguments import fraction, one_of, positive
from siltools.model.quantities import Floats
from siltools.model.tables.machines import ARCHITECTURES

FAULT_TOLERANT = ("B", "D")
DIAGNOSED = ("C", "D")
_SFF_EDGES = (0.6, 0.9, 0.99)


def architecture_pfh(
    architecture: str,
    lambda_1: ArrayLike,
    lambda_2: ArrayLike | None = None,
    *,
    dc_1: ArrayLike = 0.0,
    dc_2: ArrayLike = 0.0,
    beta: ArrayLike | None = None,
    t1: ArrayLike | None = None,
    t2: ArrayLike | None = None,
) -> Floats:
    """Return a subsystem's PFH [1/h].

    A is one channel, and C one with diagnostics. B is two channels, and D two with diagnostics.

    Args:
        architecture: ``"A"`` to ``"D"``.
        lambda_1: The first channel's dangerous failure rate [1/h].
        lambda_2: The second channel's; B and D need it.
        dc_1: The first channel's diagnostic coverage [-]; only C and D credit it.
        dc_2: The second channel's.
        beta: Common-cause factor [-]; B and D need it.
        t1: Proof-test interval or lifetime [h]; B and D need it.
        t2: Diagnostic test interval [h]; without it, T1.

    Examples:
        By hand, 0.9^2 x 1e-12 x 1e5 + 0.1 x 1e-6:

        >>> f"{architecture_pfh('B', 1e-6, 1e-6, beta=0.1, t1=1e5):.3g}"
        '1.81e-07'
    """
    one_of("architecture", architecture, ARCHITECTURES)
    credit = architecture in DIAGNOSED
    first, found_1 = positive("lambda_1", lambda_1), fraction("dc_1", dc_1) * credit
    if architecture not in FAULT_TOLERANT:
        return np.asarray(first * (1 - found_1))
    if lambda_2 is None or beta is None or t1 is None:
        raise ValueError(f"architecture {architecture} needs lambda_2, beta and t1")
    second, found = positive("lambda_2", lambda_2), found_1 + fraction("dc_2", dc_2) * credit
    common, proof = fraction("beta", beta), positive("t1", t1)
    diagnostic = proof if t2 is None else np.asarray(t2, dtype=np.float64)
    if not np.all(np.isfinite(diagnostic) & (diagnostic >= 0)):
        raise ValueError("t2 must be finite and at least 0 hours")
    exposed = found * diagnostic / 2 + (2 - found) * proof / 2
    return np.asarray((1 - common) ** 2 * first * second * exposed + common * (first + second) / 2)


def claim_limit(architecture: str, sff: float) -> int:
    """Return the highest SIL that an architecture allows at a safe failure fraction [-].

    These are the limits that IEC 61508-2:2010 table 3 sets for type B, up to SIL 3.

    >>> claim_limit("A", 0.59), claim_limit("C", 0.9), claim_limit("D", 0.9)
    (0, 2, 3)
    """
    return min(sum(sff >= edge for edge in _SFF_EDGES) + (architecture in FAULT_TOLERANT), 3)
