import pytest


@pytest.fixture
def write(tmp_path):
    """Saves text or bytes under a name and returns the path."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def listing(write):
    """Saves a list with these headers and rows, each behind a place of its own."""

    def listing(headers, *rows):
        lines = [f"lat;lon;{headers}", *(f"1;2.00{number};{row}" for number, row in enumerate(rows))]
        return write("Mill.csv", "\n".join(lines))

    return listing
