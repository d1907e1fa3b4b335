"""Pages name an option by its label, and the HTTP interface by its field."""

import html
import json
import re

import pytest

from carpool.algorithms import ALGORITHMS
from carpool.export.records.migration import flags_as_options
from carpool.spelling import spelled
from carpool.web.jobs.stored_plan import read_plan
from carpool.web.labels import as_label
from tests.test_spelling import FLAG, MARK
from tests.town import SITES, write_sites


def words_on(page):
    text = page.text.replace('style="--truck', "")
    assert not FLAG.search(text)
    assert not MARK.search(text)
    return html.unescape(text)


def test_every_method_is_offered_under_a_name_for_planners(client):
    menu = re.search(r'<select name="algorithm">(.*?)</select>', client.post("/sample").text, re.DOTALL)[1]
    names = dict(re.findall(r'<option value="(.+?)".*?>(.+?)</option>', menu))
    assert list(names) == list(ALGORITHMS)
    assert not set(names.values()) & set(ALGORITHMS)


def test_no_page_shows_a_flag(client, tmp_path, finished):
    rows = [*SITES, ("Dairy", "D9", "neither", *SITES[0][3:])]
    files = {"files": ("sites.csv", write_sites(tmp_path / "odd.csv", rows).read_bytes())}
    draft = client.post("/drafts", files=files)
    assert "set “Pickup or delivery: no column”." in words_on(draft)
    assert (
        "column=role= with no header. Or pass skip_bad_rows=true."
        in client.post("/api/plans", files=files).text
    )
    assert "“Working day” is" in words_on(client.post(draft.url, data={"action": "plan", "max_hours": "0"}))
    assert "allow-host" in words_on(client.get("/", headers={"Host": "elsewhere"}))

    form = {"action": "plan", "skip_bad_rows": "true", "time_limit": "1"}
    failed, done = (
        client.post(draft.url, data=form | more).url.path.split("/")[-1]
        for more in ({"max_hours": "0.001"}, {})
    )
    assert "more than max_hours=0.001" in finished(client, failed)["problems"][0]["message"]
    assert "more than “Working day: 0.001”" in words_on(client.get(f"/plans/{failed}"))
    finished(client, done)
    assert "set “Pickup or delivery: no column”." in words_on(client.get(f"/plans/{done}"))
    assert "“Working day: 0.001”" in words_on(client.get("/plans"))
    assert "Pickup or delivery: no column" in client.get(f"/api/plans/{done}/files/map.html").text

    folder = client.app.state.plans.folder(done)
    plan = json.loads((folder / "plan.json").read_bytes()) | {"warnings": ["--max-hours sets a limit."]}
    (folder / "plan.json").write_text(json.dumps(plan))
    assert read_plan(folder).warnings == (*plan["warnings"],), "now, that can only be a user's text"
    del plan["loss_note"], plan["sites"]
    (folder / "plan.json").write_text(json.dumps(plan))
    assert "“Working day” sets a limit." in words_on(client.get(f"/plans/{done}"))


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("Choose with --column lat=HEADER.", "Choose with “Latitude”."),
        ('If it is, pass --column "role=Stop kind".', "If it is, set “Pickup or delivery: Stop kind”."),
        ("If not, pass --column role= with no header.", "If not, set “Pickup or delivery: no column”."),
        ("To choose, pass --layer NAME.", "To choose, set “Sheets or layers”."),
        ('Raise --capacity, or --leave-out "A B".', "Raise “Truck capacity”, or “Leave out: A B”."),
        ("Use --keep-together shipment", "Use “Keep together: Each shipment”"),
        (
            "--split shapley or nucleolus does.",
            "“Split the cost: What each adds” or “Split the cost: Worst off first” does.",
        ),
        ("Fish--chips is --far", "Fish--chips is --far"),
    ],
)
def test_messages_of_the_first_release_are_shown_with_labels(stored, shown):
    assert spelled(flags_as_options(stored), as_label) == shown
