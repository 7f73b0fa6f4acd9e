"""Which designs no other beats. All objectives are to be small."""

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats


def unbeaten(low: Floats, high: Floats, rivals: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Return the rows that no rival beats, wherever between ``low`` and ``high`` the truth lies.

    One beats another if it is as good in every objective and better in one.

    >>> points = np.array([[1.0, 3.0], [2.0, 2.0], [2.0, 3.0], [2.0, 2.0]])
    >>> unbeaten(points, points, np.ones(4, dtype=bool)).tolist()
    [0, 1, 3]
    """
    # Any order gives the same rows. The best all round go first, as they beat the most.
    merit = sum(np.searchsorted(np.sort(column), column) for column in high.T)
    rows = np.argsort(merit, kind="stable")
    columns, waiting = low[rows].T.copy(), rivals[rows]
    while waiting.any():
        first = int(waiting.argmax())
        waiting[first] = False
        worst = high[rows[first], :, None]
        kept = (columns < worst).any(axis=0) | (columns == worst).all(axis=0)
        if not kept.all():
            rows, columns, waiting = rows[kept], columns.compress(kept, axis=1), waiting[kept]
    return np.sort(rows)


def front_of(points: Floats) -> NDArray[np.intp]:
    """Return the rows of the Pareto front."""
    return unbeaten(points, points, np.ones(len(points), dtype=bool))
