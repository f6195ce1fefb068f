import pytest

from certify.coq.library import Library


@pytest.fixture(scope="session")
def library():
    """The real library, from the user's cache. The first run builds it."""
    built = Library()
    built.build()
    return built
