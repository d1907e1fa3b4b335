"""Versions of a plan, over HTTP: from a routes file, from an earlier plan, and from the editor."""

import json
import os
import re
import signal
import subprocess
import sys
import tarfile
from pathlib import Path

import httpx
import pytest
from fastapi.testclient import TestClient

from carpool.formatting import mileage
from carpool.web.app import create_app
from carpool.web.jobs import editor_processes, worker
from carpool.web.values import ServerOptions
from tests.town import SITES, write_sites
from tests.web.children import ENDLESS
from tests.web.test_api import submit

ROUTES = b"route,site_id\n1,B2\n1,B1\n1,B3\n2,D2\n2,D1\n7,F1\n7,F2\n"
RELEASE = Path(__file__).parents[1] / "released" / "0.1.0"
SERVER = """
import sys
from carpool.cli import main
from carpool.web.jobs import worker
data, roads, *worker.COMMAND = sys.argv[1:]
main(["serve", "--port", "0", "--data", data, "--roads", roads, "--tiles", ""])
"""


def given(client, town, finished, routes=ROUTES):
    answer = submit(client, town[0], files=[("routes", ("today.csv", routes))], time_limit="1")
    return finished(client, answer.json()["id"])


def stops_of(client, plan_id):
    plan = client.get(f"/api/plans/{plan_id}/files/plan.json").json()
    return {route["id"]: [stop["site_id"] for stop in route["stops"]] for route in plan["routes"]}


def arrangement(day, locked=()):
    routes = [{key: route[key] for key in ("id", "truck", "stops")} for route in day["routes"]]
    return {"day": day["day"], "routes": [route | {"locked": route["id"] in locked} for route in routes]}


def save_with_first_stop_last(client, plan_id):
    """Returns the new version's id, and the first route as it was shown."""
    url = f"/api/plans/{plan_id}/editor"
    day = client.get(url).json()
    sent, first = arrangement(day), day["routes"][0]
    move = {"action": "move", "route": first["id"], "at": 0, "to": first["id"], "before": len(first["stops"])}
    (changed,) = client.post(f"{url}/edits", json=sent | move).json()["routes"]
    sent["routes"][0]["stops"] = changed["stops"]
    answer = client.post(f"{url}/versions", json=sent)
    assert answer.status_code == 202
    return answer.json()["id"], [day["sites"][row]["id"] for row in changed["stops"]]


def test_given_routes_show_their_broken_rule_and_are_replanned_around_a_lock(
    client, town, finished, tmp_path
):
    first = given(client, town, finished)
    assert (first["summary"]["violations"], first["summary"]["changes"], first["version"]) == (1, None, 1)
    page = client.get(f"/plans/{first['id']}").text
    assert page.index("1 rule is broken") < page.index('class="figures"')
    assert re.search(r'<b>B2</b>((?!</button>).)*class="broken">Its goods are not on board', page, re.DOTALL)
    assert "changes.csv" not in page

    changed = write_sites(tmp_path / "later.csv", [*SITES, ("Florist", "F3", "delivery", 2000, 2200)])
    answer = submit(client, changed, time_limit="1", lock=["1", "2"], **{"from": first["id"]})
    assert client.delete(f"/api/plans/{first['id']}").status_code == 204
    second = finished(client, answer.json()["id"])
    assert (second["version"], second["from_id"], second["summary"]["changes"]) == (2, first["id"], 1)
    stops = stops_of(client, second["id"])
    assert (stops[1], stops[2], sorted(stops[7])) == (["B2", "B1", "B3"], ["D2", "D1"], ["F1", "F2", "F3"])
    page, history = client.get(f"/plans/{second['id']}").text, client.get("/plans").text
    assert "new, on truck 7" in page and "/files/changes.csv" in page
    assert "Version 2, replanned from version 1 · 1 change" in history and "1 broken rule" in history


def test_mistakes_in_a_starting_point_are_refused_in_words(client, town, finished):
    failed = given(client, town, finished, ROUTES.replace(b"B3", b"B33"))
    assert [(each["file"], each["row"]) for each in failed["problems"]] == [("today.csv", 4)]
    done, routes = given(client, town, finished)["id"], [("routes", ("r.csv", ROUTES))]
    for options, status, words in (
        ({"files": [("routes", ("r.csv", b"a,b\n1,2\n"))]}, 422, "columns route and site_id"),
        ({"files": routes * 2}, 422, "two files"),
        ({"routes": "r.csv"}, 422, "must be an uploaded file"),
        ({"files": [("from", ("plan.json", b"{}"))]}, 422, "Send the id"),
        ({"from": "unknown"}, 404, "no such plan"),
        ({"from": failed["id"]}, 409, "its status is failed"),
        ({"lock": "1"}, 422, "`lock` keeps a route of `from`"),
        ({"from": done, "lock": "1", "files": routes}, 422, "goes with that alone"),
        ({"from": done, "lock": "3"}, 422, "lock=3: there is no such route. Choose from 1, 2, 7."),
    ):
        answer = submit(client, town[0], **options)
        assert (answer.status_code, words in answer.json()["problems"][0]["message"]) == (status, True), words
    for address in (f"/plans/{failed['id']}/edit", f"/api/plans/{failed['id']}/editor"):
        assert client.get(address).status_code == 409
    assert len(client.get("/api/plans").json()) == 2


def test_the_check_page_replans_takes_routes_and_starts_afresh(client, town, finished, monkeypatch):
    first = given(client, town, finished)["id"]
    monkeypatch.setattr(worker, "COMMAND", ENDLESS)
    draft, plans = client.post(f"/plans/{first}/replan"), client.app.state.plans
    assert re.findall(r'name="lock" value="(\d)"', draft.text) == ["1", "2", "7"]

    def planned(files=None, **form):
        page = client.post(draft.url, data={"action": "plan", **form}, files=files)
        record = plans.get(page.url.path.rpartition("/")[2])
        inputs = record.inputs
        return inputs.routes_file and inputs.routes_file.read_bytes(), record.version, inputs.origin

    routes, version, origin = planned(lock="7")
    assert (routes, origin.plan_id, version, origin.locked) == (None, first, 2, ("7",))
    assert planned({"routes": ("mine.csv", ROUTES)})[:2] == (ROUTES, 3)
    assert planned(afresh="on", remove_routes="on") == (None, 4, None)


def test_the_rest_is_optimised_and_few_days_stay_in_memory(client, town, finished, monkeypatch):
    monkeypatch.setattr(editor_processes, "MOST_OPEN", 1)
    first = given(client, town, finished, ROUTES.replace(b"7,F1\n7,F2", b"7,F2\n7,F1"))["id"]
    url, held = f"/api/plans/{first}/editor", client.app.state.plans.editors._open
    sent = arrangement(client.get(url).json(), locked=[7]) | {"aim": "optimise"}
    # As when it has been idle for long.
    held[first][0].kill()
    second = finished(client, client.post(f"{url}/versions", json=sent).json()["id"])
    stops = stops_of(client, second["id"])
    assert (stops.pop(7), second["summary"]["violations"]) == (["F2", "F1"], 1)
    assert stops[1][0] == "B1"
    assert (
        "changed the order on truck 1 and mended 1 broken rule" in client.get(f"/plans/{second['id']}").text
    )
    assert 'data-locked="7"' in client.get(f"/plans/{second['id']}/edit").text

    assert client.post(f"{url}/versions", json=sent | {"routes": []}).status_code == 422
    process = held[first][0]._process
    client.get(f"/api/plans/{second['id']}/editor").raise_for_status()
    assert (list(held), process.poll() is None) == ([second["id"]], False)
    client.delete(f"/api/plans/{second['id']}")
    assert not held


@pytest.mark.skipif(os.name != "posix", reason="uses a POSIX signal")
def test_a_save_that_was_confirmed_outlasts_a_kill(server_options, town, finished):
    def serving():
        return TestClient(create_app(server_options), base_url="http://127.0.0.1")

    with serving() as client:
        first = given(client, town, finished)["id"]
        before = client.get(f"/api/plans/{first}/archive").content
    command = [sys.executable, "-c", SERVER, server_options.data, town[1], *ENDLESS]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            with httpx.Client(base_url=address, timeout=240, trust_env=False) as client:
                second, shown = save_with_first_stop_last(client, first)
        finally:
            server.send_signal(signal.SIGKILL)
        # Its children share this pipe, which therefore ends only once all are gone.
        server.communicate(timeout=60)
    with serving() as client:
        assert finished(client, second)["summary"]["violations"] == 0
        assert stops_of(client, second)[1] == shown == ["B1", "B3", "B2"]
        assert client.get(f"/api/plans/{first}/archive").content == before


def test_a_plan_stored_by_the_first_release_keeps_sites(tmp_path, finished):
    with tarfile.open(RELEASE / "stored.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    old = json.loads((tmp_path / "answers.json").read_text())
    with TestClient(
        create_app(ServerOptions(data=tmp_path / "data", tiles="")), base_url="http://127.0.0.1"
    ) as client:
        for plan_id in old["queued"]:
            client.post(f"/api/plans/{plan_id}/cancel")
        first = old["ended"]["with rules"]
        totals = client.get(f"/api/plans/{first['id']}/editor").json()["totals"]
        assert (totals[0]["figure"], totals[-1]["figure"]) == (mileage(first["summary"]["distance_m"]), "0")
        second, shown = save_with_first_stop_last(client, first["id"])
        assert finished(client, second)["version"] == 2
        assert stops_of(client, second)[1] == shown != stops_of(client, first["id"])[1]
