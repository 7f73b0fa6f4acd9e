"""Target SIL: risk graph, risk matrix, LOPA, minimum SIL and the target policy.

>>> from siltools.ingest.calibration import shipped_calibration
>>> path = risk_graph({"CB": 0.3, "CC": 0.7}, "FA", "PB", 0.3, shipped_calibration("offshore"))
>>> path.label, path.fuzzy_label, path.shares
('2', '2', {1: 0.3, 2: 0.7})
>>> level_label(int(level_of_rrf(required_rrf(0.05, 1e-5, [0.1]))))
'2'
"""

from siltools.determination.graph import GraphPath, risk_graph
from siltools.determination.lopa import required_rrf
from siltools.model.bands import level_label, level_of_rrf

__all__ = ["GraphPath", "level_label", "level_of_rrf", "required_rrf", "risk_graph"]
