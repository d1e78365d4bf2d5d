"""Settings for every test, the notebooks' included."""

import os

os.environ["CSVQ_PROGRESS"] = "0"  # a bar on a slow machine would count as notebook output


def pytest_collection_modifyitems(items):
    """Start the longest test first, so that the others fill the time beside it."""
    items.sort(key=lambda item: item.path.name != "test_workflow.py")
