import socket
import threading
import time
from contextlib import contextmanager

import pytest
import uvicorn
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from carpool.web.app import create_app
from carpool.web.values import ServerOptions

# Playwright's own is too little on a busy machine, and for a first plan that has to compile.
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(autouse=True)
def always_warm_children(warm_children):
    """Every test of the app forks its children."""


@pytest.fixture
def server_options(town, tmp_path):
    # No test may download: the Overpass address is a closed port of this machine.
    return ServerOptions(
        data=tmp_path / "data", roads=town[1], tiles="", overpass_url="http://127.0.0.1:9/api"
    )


@pytest.fixture
def client(server_options):
    with TestClient(create_app(server_options), base_url="http://127.0.0.1") as running:
        yield running


@contextmanager
def serving(options, port=0):
    """Runs the app, and gives its address, with no slash at its end."""
    with socket.create_server(("127.0.0.1", port)) as listener:
        running = uvicorn.Server(uvicorn.Config(create_app(options), log_level="warning"))
        thread = threading.Thread(target=running.run, args=([listener],))
        thread.start()
        while thread.is_alive() and not running.started:
            time.sleep(0.02)
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            running.should_exit = True
            thread.join()


@pytest.fixture
def server(server_options):
    with serving(server_options) as address:
        yield address


@pytest.fixture
def browser(monkeypatch, server, browser):
    """Asks for these in the order that closes the page first.

    A page goes on loading after its test ends, and would log errors once the server or a patch is gone.
    """
    browser.context.set_default_timeout(PATIENCE_MS)
    return browser


@pytest.fixture
def finished():
    def wait(client, plan_id):
        for _ in range(3000):
            state = client.get(f"/api/plans/{plan_id}").json()
            if state["status"] not in ("queued", "running"):
                return state
            time.sleep(0.1)
        pytest.fail(f"the plan never ended: {state}")

    return wait
