import os

from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The files that use Wine take longest, so they go first, and the rest fill in beside them."""
    slow = {item.path for item in items if "wine" in item.fixturenames}
    items.sort(key=lambda item: item.path not in slow)
