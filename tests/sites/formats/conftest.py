import pytest

from carpool.sites.formats import read_file
from carpool.sites.read_options import ReadOptions
from carpool.sites.table import UnreadableError
from carpool.spelling import spelled


@pytest.fixture
def tables(write):
    """The raw tables of a file with this content."""
    return lambda content, name="a.csv", **options: read_file(write(name, content), ReadOptions(**options))


@pytest.fixture
def refusal(tables):
    """The message with which a file of this content is refused."""

    def refusal(content, name="a.csv", **options):
        with pytest.raises(UnreadableError) as raised:
            tables(content, name, **options)
        return spelled(str(raised.value))

    return refusal
