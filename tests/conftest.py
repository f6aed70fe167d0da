import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

# The same examples on every run, and no deadline: a first call may compile a kernel.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# No test may reach the network, or draw on a screen.
os.environ.update(WORKBENCH_OFFLINE="1", MPLBACKEND="agg")

BROWSER_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
SLOW_FILES = {"test_pipeline", "test_steps", "test_class", "test_site", "test_browser"}


def pytest_collection_modifyitems(items):
    """The slow files start first, so that no core is left with one of them at the end."""
    items.sort(key=lambda item: item.path.stem not in SLOW_FILES)


@pytest.fixture(autouse=True)
def _own_style():
    """A lesson or an example that sets the figures' style must not change another test's."""
    import matplotlib as mpl

    with mpl.rc_context():
        yield


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright  # `.ci/lowest` does without it

    expect.set_options(timeout=120_000)
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS)
        yield browser
        browser.close()
