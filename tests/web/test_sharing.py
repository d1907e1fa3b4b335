"""Cost sharing in the app, from its form to a real plan."""

from carpool.model.settings import SPLITS
from tests.town import SITES, write_sites


def test_a_wrong_rate_is_refused_under_its_label(client):
    form = {"action": "plan", "cost_per_km": "-1", "co2_kg_per_km": "lots", "split": "nucleolus"}
    page = client.post(client.post("/sample").url, data=form)
    assert page.status_code == 422
    assert "“Cost per km” is" in page.text
    assert "“CO₂ per km” is" in page.text
    assert 'value="nucleolus" checked' in page.text


def test_a_plan_is_run_again_to_compare_the_splits(client, town, finished):
    # Fewer companies would be compared unasked.
    more = [(name, f"{name}{site[1]}", *site[2:]) for name in ("Mill", "Press") for site in SITES[-2:]]
    write_sites(town[0], [*SITES, *more])
    draft = client.post("/drafts", files={"files": ("sites.csv", town[0].read_bytes())})
    first = client.post(draft.url, data={"action": "plan", "cost_per_km": "2", "time_limit": "1"}).url.path
    assert finished(client, first.split("/")[-1])["status"] == "done"
    assert f'action="{first}/compare"' in client.get(first).text

    second = client.post(f"{first}/compare").url.path
    assert finished(client, second.split("/")[-1])["status"] == "done"
    page = client.get(second).text
    assert "Proportional (in use)" in page
    assert page.count("<small>costs ") == 5 * len(SPLITS)
    assert "Compare the four splits" not in page

    assert client.post(f"{second}/compare", data={"split": "even"}).status_code == 422
    third = client.post(f"{second}/compare", data={"split": "nucleolus"}).url.path
    assert finished(client, third.split("/")[-1])["version"] == 3
    assert "Worst off first (in use)" in client.get(third).text
    before, after = (client.get(f"/api{path}/files/plan.json").json() for path in (first, third))
    assert (after["changes"], after["retimed"]) == ([], [])
    for unchanged in ("routes", "revision", "lower_bound", "optimal", "alone_cents"):
        assert after[unchanged] == before[unchanged]
    compared = client.get(f"/api{second}/files/plan.json").json()
    assert compared["companies"] == before["companies"]
    offered = next(split for split in compared["fairness"]["splits"] if split["method"] == "nucleolus")
    assert [each["share_cents"] for each in after["companies"]] == offered["share_cents"]
