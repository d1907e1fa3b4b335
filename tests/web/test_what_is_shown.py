import json
from dataclasses import replace

import pytest
from fastapi.testclient import TestClient

import carpool
from carpool.web.app import create_app
from carpool.web.jobs import service
from carpool.web.pages.truck_day import truck_day
from tests.town import SITES, write_sites
from tests.web.rounds.lists import table


def test_health_needs_no_password_and_tells_only_whether_a_plan_can_be_taken(server_options, monkeypatch):
    with TestClient(
        create_app(replace(server_options, password="a long phrase")), base_url="http://probe"
    ) as client:
        assert (client.get("/health").status_code, client.get("/health").text) == (200, "")
        assert client.get("/").status_code == 403
        monkeypatch.setattr(service, "QUEUE_LIMIT", 0)
        assert client.get("/health").status_code == 503


def test_the_check_page_reads_numbers_as_cells(client, town, finished):
    page = client.post("/drafts", files={"files": ("sites.csv", town[0].read_bytes())})
    refused = client.post(page.url, data={"action": "plan", "capacity": "1.500"})
    assert (refused.status_code, "decimals or with thousands" in refused.text) == (422, True)
    form = {"action": "plan", "cost_per_km": "0,85", "max_hours": "8:30", "time_limit": "1"}
    plan_id = client.post(page.url, data=form).url.path.split("/")[-1]
    finished(client, plan_id)
    settings = json.loads(client.get(f"/api/plans/{plan_id}/files/plan.json").text)["settings"]
    assert (settings["cost_per_km"], settings["max_hours"]) == (0.85, 8.5)


@pytest.mark.parametrize("chosen", [[], ["unit price"]])
def test_a_driver_sees_other_columns_only_if_they_are_chosen(client, town, finished, chosen):
    cells = {"Phone": "555 0100", "Unit price": "9.99 EUR", "Billing address": "PO Box 7", "Tier": "Platinum"}
    write_sites(town[0], [(*site, *cells.values()) for site in SITES], list(cells))
    files, data = {"files": ("sites.csv", town[0].read_bytes())}, {"time_limit": 1, "sheet_column": chosen}
    plan_id = client.post("/api/plans", files=files, data=data).json()["id"]
    finished(client, plan_id)
    for name in ("sheets/route-01.html", "gpx/route-01.gpx"):
        text = client.get(f"/api/plans/{plan_id}/files/{name}").text
        assert [header for header, value in cells.items() if value in text] == [
            "Phone",
            *["Unit price"] * len(chosen),
        ]


def test_an_edit_that_drops_a_break_says_so(client, finished):
    orders = table("id,demand,window", ("A", 1, "08:00-09:00", 400, 0), ("B", 1, "14:00-15:00", 800, 0))
    fleet = table("truck,break_min,break_earliest,break_latest", ("Van", 30, "12:00", "13:00", 0, 0))
    answer = client.post("/api/plans", files={"files": ("a.csv", orders), "fleet": ("f.csv", fleet)})
    url = f"/api/plans/{finished(client, answer.json()['id'])['id']}/editor"
    opening = client.get(url).json()
    (route,) = opening["routes"]
    sent = {"day": opening["day"], "routes": [{key: route[key] for key in ("id", "truck", "stops")}]}
    edit = {"action": "take_off", "route": 1, "at": route["calls"][-1]["at"]}
    assert (
        "drops a break, leaving no break" in client.post(f"{url}/edits", json=sent | edit).json()["notes"][0]
    )


def test_the_chart_has_a_window_that_runs_past_midnight(town, tmp_path):
    orders = table(
        "id,window", ("A", "22:00-02:00", 400, 0), ("B", "23:30-00:30", 800, 0), ("C", "01:00-01:30", 0, 0)
    )
    (tmp_path / "night.csv").write_bytes(orders)
    (route,) = carpool.plan(
        tmp_path / "night.csv", town[1], start="21:00", service_min=20, time_limit=1
    ).routes
    for row in truck_day(route)["chart"].time.rows:
        assert any(opens <= row.service <= closes and opens < closes for opens, closes in row.windows)
