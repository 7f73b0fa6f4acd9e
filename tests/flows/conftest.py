import pytest


def pytest_configure(config):
    config.addinivalue_line(
        "markers", "faults: slow trials of schedules and kills, run by 'make faults'"
    )


def pytest_collection_modifyitems(config, items):
    if "faults" not in config.getoption("markexpr"):
        slow = [item for item in items if item.get_closest_marker("faults")]
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if not item.get_closest_marker("faults")]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return {
        "PREFECT_HOME": str(tmp_path_factory.mktemp("prefect")),
        "PREFECT_API_URL": "",
        "PREFECT_RUNNER_POLL_FREQUENCY": "1",
        "PREFECT_WORKER_QUERY_SECONDS": "1",
    }
