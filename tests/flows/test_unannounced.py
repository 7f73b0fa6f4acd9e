import pytest
from support.projects import edit, write_project

import siltools
from siltools.pipeline.unannounced import announcing, begin_announcing


def test_a_change_is_told_once_even_if_the_run_that_published_it_told_nobody(tmp_path):
    begin_announcing(siltools.run(write_project(tmp_path)).db)
    edit(tmp_path / "devices.csv", "pump,2e-6", "pump,3e-6")
    with pytest.raises(KeyboardInterrupt), announcing(siltools.run(tmp_path)):
        raise KeyboardInterrupt
    for expected in (["B"], []):
        with announcing(siltools.run(tmp_path)) as news:
            assert [change.sif_id for change in news.changes if change.stopped_passing] == expected
