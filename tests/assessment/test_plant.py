"""The project's figures."""

import pytest
from support.quick import TIDY, quick_run


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("target", ["", "2"])
def test_a_run_with_no_draws_gives_no_warning(target):
    run = quick_run(TIDY | {"project.toml": "draws = 0"}, sifs=f"sif_id,target_sil\nS1,{target}")
    assert run.status.pfd_avg
