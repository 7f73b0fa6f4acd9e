import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from support.browser import PATIENCE_MS


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        if os.environ.get("SILTOOLS_REQUIRE_BROWSER") == "1":
            pytest.fail("SILTOOLS_REQUIRE_BROWSER is set, but chromium is not on PATH")
        pytest.skip("chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)
