"""The project's figures."""

import pytest
from support.quick import TIDY, quick_run, swapped


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("target", ["", "2"])
def test_a_run_with_no_draws_gives_no_warning(target):
    run = quick_run(TIDY | {"project.toml": "draws = 0"}, sifs=f"sif_id,target_sil\nS1,{target}")
    assert run.status.pfd_avg


def test_an_uncertain_rate_with_no_draws_says_what_is_wrong():
    files = TIDY | {"project.toml": "draws = 0"}
    status = quick_run(files, devices=swapped("devices", "1e-6", "1e-6..2e-6")).status
    assert status.status == "invalid"
    assert "lambda_du of XV is uncertain, and draws is 0" in status.reason
