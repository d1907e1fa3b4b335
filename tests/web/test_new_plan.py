"""The upload and check pages, over HTTP."""

import html
import json
import os
import re

from carpool.export.colours import company_colour
from carpool.web.values import Refused


def upload(client, *paths, **fields):
    return client.post("/drafts", files=[("files", (p.name, p.read_bytes())) for p in paths], data=fields)


def mapped(page):
    return json.loads(re.search(r'id="site-data">(.*?)</script>', page.text)[1])


def company_names(page):
    return [company["name"] for company in mapped(page)["companies"]]


def submitted_plan(client, page, **fields):
    answer = client.post(page.url, data={"action": "plan", **fields}, follow_redirects=False)
    assert answer.status_code == 303, answer.text
    return client.app.state.plans.get(answer.headers["location"].removeprefix("/plans/"))


def test_the_template_is_ready_to_plan(client, tmp_path):
    template = tmp_path / "Mine.csv"
    template.write_bytes(client.get("/template.csv").content)
    page = upload(client, template)
    assert "Ready to plan" in page.text
    assert mapped(page)["companies"][0].items() >= {"name": "Mine", "colour": company_colour(0)}.items()


def test_the_sample_is_planned_on_its_own_roads(client):
    page = client.post("/sample")
    assert "Pelican Bakery" in company_names(page)
    assert submitted_plan(client, page).inputs.roads == "sample"


def test_a_refused_upload_says_why_and_leaves_nothing(client, town, server_options):
    assert "at least one site list" in upload(client).text
    page = upload(client, town[0], roads="upload")
    assert page.status_code == 422
    assert "Choose the road extract" in page.text
    assert list((server_options.data / "drafts").iterdir()) == []


def test_a_bad_row_is_named_and_can_be_skipped(client, town):
    town[0].write_text(town[0].read_text() + "Dairy,D3,delivery,north,0\n")
    page = upload(client, town[0])
    assert "sites.csv, row 9" in page.text
    assert "--skip" not in page.text
    refused = client.post(page.url, data={"action": "plan"})
    assert refused.status_code == 422
    assert refused.text.count("sites.csv, row 9") == 1
    assert submitted_plan(client, page, skip_bad_rows="true").inputs.reading == {"skip_bad_rows": True}


def test_companies_are_renamed_and_left_out_and_stay_text(client, town):
    name = '</script><b>"Milk"'
    page = client.post(upload(client, town[0]).url, data={"rename:Dairy": name, "leave_out": "Bakery"})
    assert company_names(page) == [name, "Florist"]
    assert name not in page.text
    assert "Leave out Bakery" in page.text


def test_a_misspelt_company_stays_joined_while_rows_are_skipped(client, town):
    town[0].write_text(town[0].read_text().replace("Bakery,B3", "Bakry,B3"))
    page = client.post(upload(client, town[0]).url, data={"rename:Bakry": "Bakery", "skip_bad_rows": "true"})
    assert len(mapped(page)["sites"]) == 7
    assert 'name="rename:Bakry" value="Bakery"' in page.text


def test_a_wrong_setting_is_shown_with_the_entries_kept(client, town):
    page = client.post(upload(client, town[0]).url, data={"action": "plan", "seed": "x", "vehicle": "van"})
    assert page.status_code == 422
    assert "Give a whole number" in page.text
    assert 'name="seed" value="x"' in page.text
    assert 'value="van" checked' in page.text
    assert client.app.state.plans.newest_first() == []


def test_a_full_queue_keeps_the_draft(client, town, monkeypatch):
    def refuse(*_):
        raise Refused(429, "Too many plans wait.")

    monkeypatch.setattr(client.app.state.plans, "submit", refuse)
    page = client.post(upload(client, town[0]).url, data={"action": "plan"})
    assert (page.status_code, len(mapped(page)["sites"])) == (429, 7)
    assert "Too many plans wait." in page.text


def test_every_setting_but_the_tiles_has_a_field(client, town):
    page = upload(client, town[0])
    settings = submitted_plan(client, page, tiles="http://127.0.0.1/{z}").settings
    assert settings.tiles == ""
    assert {name for name in vars(settings) if f'name="{name}"' not in page.text} == {"tiles"}


def test_removing_a_file_takes_its_column_choices_along(client, town):
    page = client.post(upload(client, town[0]).url, data={"column:sites.csv%3Acompany": "="})
    assert company_names(page) == ["sites"]
    page = client.post(
        page.url,
        data={"column:sites.csv%3Acompany": "=", "remove_file": "sites.csv"},
        files={"files": ("other.csv", town[0].read_bytes())},
    )
    assert "Ready to plan" in page.text
    assert company_names(page) == ["Bakery", "Dairy", "Florist"]


def test_an_unknown_coordinate_system_undoes_no_correction(client, town):
    url = upload(client, town[0]).url
    page = client.post(url, data={"rename:Dairy": "Milk", "column:sites.csv%3Arole": "=", "crs": "nonsense"})
    assert "“Coordinate system”" in html.unescape(page.text)
    page = client.post(url, data={"crs": ""})
    assert "Milk" in company_names(page)
    assert {site["role"] for site in mapped(page)["sites"]} == {"visit"}


def test_a_plan_is_run_again_with_its_inputs_even_once_deleted(client, town, finished):
    page = client.post(
        "/drafts",
        files={"files": ("sites.csv", town[0].read_bytes()), "road_file": ("mine.osm", town[1].read_bytes())},
        data={"roads": "upload"},
    )
    first = submitted_plan(client, page, seed="7", repeating="true", **{"rename:Dairy": "Milk"})
    page = client.post(f"/plans/{first.id}/again")
    client.app.state.plans.delete(first.id)
    assert 'name="seed" value="7"' in page.text
    assert 'name="repeating" value="true" checked' in page.text
    assert "Milk" in company_names(page)
    second = submitted_plan(client, page)
    assert second.inputs.road_file.name == "mine.osm"
    assert finished(client, second.id)["status"] == "done"


def test_old_drafts_are_swept(client, town, server_options):
    old, recent = upload(client, town[0]).url, upload(client, town[0]).url
    os.utime(server_options.data / old.path.lstrip("/"), (0, 0))
    upload(client, town[0])
    assert [client.get(url).status_code for url in (old, recent, "/drafts/unknown")] == [404, 200, 404]
