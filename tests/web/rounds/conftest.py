from dataclasses import replace

import pytest

from tests.web.rounds.lists import COORDINATOR, PASSWORD


@pytest.fixture
def server_options(server_options):
    return replace(server_options, password=PASSWORD)


@pytest.fixture
def client(client):
    """The coordinator, unless a request says otherwise."""
    client.headers.update(COORDINATOR)
    return client
