"""Prefect flows and tasks, installed as ``siltools_flows``. Wiring only."""

# A worker imports the flow first, and Prefect reads its telemetry settings on import.
import siltools  # noqa: F401
