import subprocess

import pytest
from numba.core import event

from carpool.solver import compiling_ahead
from carpool.solver.compiled import helpers
from carpool.solver.dispatch import ALSO_COMPILING


@pytest.mark.parametrize("direction", [helpers.FORWARDS, helpers.BACKWARDS])
def test_a_helper_goes_through_every_stage_and_ends(direction):
    with subprocess.Popen([*helpers.COMMAND, direction], stdin=subprocess.PIPE) as process:
        assert process.wait() == 0


def test_a_helper_ends_with_its_parent(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert subprocess.run([*helpers.COMMAND, helpers.FORWARDS], input=b"").returncode == 1


def test_the_first_compiling_starts_a_helper_for_each_other_core_and_says_so(monkeypatch):
    started, stages = [], []

    def start(direction):
        started.append(subprocess.Popen([helpers.COMMAND[0], "-c", "input()"], stdin=subprocess.PIPE))
        return started[-1]

    monkeypatch.setattr(helpers, "cores", lambda: 2)
    monkeypatch.setattr(helpers, "_started", start)
    with compiling_ahead(lambda stage, _: stages.append(stage)) as progress:
        progress("Reading", None)
        for _ in range(2):
            event.start_event("numba:compile")
            event.end_event("numba:compile")
        progress("Reading", None)
        assert [process.poll() for process in started] == [None]
    assert started[0].poll() is not None
    assert stages == ["Reading", "Reading" + ALSO_COMPILING]
