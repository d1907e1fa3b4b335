"""The check page loses nothing that was typed, chosen or uploaded."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import carpool
from carpool.web.checking.fleet_table import FleetTable
from carpool.web.inputs import check_lists
from carpool.web.values import Inputs
from tests.addressed_town import addressed_town
from tests.web.rounds.lists import table
from tests.web.test_addresses import LIST, states, upload

ORDERS = table(
    "id,name,role,load,phone",
    ("W", "Oven", "pickup", "", "", 100, 0),
    ("A", "Cafe", "delivery", 2, "555", 900, 0),
    ("B", "Hotel", "delivery", 3, "", 500, 200),
)


def as_file(name, content):
    return {"name": name, "mimeType": "text/csv", "buffer": content}


def check_page(browser, server, content=ORDERS):
    browser.page.goto(server)
    browser.page.get_by_label("Site lists").set_input_files(as_file("Bakery.csv", content))
    browser.page.get_by_role("button", name="Check the sites").click()
    return browser.page


def test_unlike_lists_keep_their_windows_and_loads_in_one_download(client, tmp_path):
    lists = {
        "a.csv": table(
            "name,role,Weight (kg),opens,closes,Stop time (h)",
            *[("Mill", "pickup", 5, "", "", "", 0, 0), ("Shop", "delivery", 5, "8:00", "9:30", 0.5, 400, 0)],
        ),
        "b.csv": table(
            "Name,Typ,Gewicht kg,Zeitfenster,Standzeit",
            *[("Hof", "Abholung", 7, "", 4, 0, 200), ("Laden", "Lieferung", 7, "10:00-11:00", 12, 600, 0)],
        ),
        "c.csv": table(
            "name,role,kilos,earliest (s),latest (s),service (s)",
            *[
                ("Farm", "pickup", 2, 30000, 50000, 600, 0, 400),
                ("Inn", "delivery", 2, 36000, 39600, 90, 800, 0),
            ],
        ),
    }
    page = client.post("/drafts", files=[("files", each) for each in lists.items()])
    for name, content in {**lists, "again.csv": client.get(f"{page.url.path}/sites.csv").content}.items():
        (tmp_path / name).write_bytes(content)

    def rules(*names):
        sites = carpool.read_sites([tmp_path / name for name in names])
        return [(s.company, s.name, s.role, s.load, s.windows, s.service_s) for s in sites]

    assert rules("again.csv") == rules(*lists)
    assert rules("again.csv")[1][3:] == (5, ((28800, 34200),), 1800)


@pytest.mark.parametrize(
    "trucks", ["Van;5.000;0,85\nSemi;12.000;1,2", "Van;1.125;2\nSemi;2.5;3", "Van;5,000;0.85"]
)
def test_a_fleet_reads_the_same_from_its_file_and_as_the_table(tmp_path, trucks):
    (tmp_path / "orders.csv").write_bytes(ORDERS)
    (tmp_path / "fleet.csv").write_text(f"truck;capacity;cost_per_km\n{trucks}\n")
    inputs = Inputs(site_files=(tmp_path / "orders.csv",), fleet_files=(tmp_path / "fleet.csv",))
    as_file = check_lists(inputs, depot=None)
    as_table = check_lists(inputs.with_own_fleet(trucks=FleetTable(inputs, as_file).trucks), depot=None)
    assert (as_file.problems, as_table.problems, list(as_table.fleet)) == ((), (), list(as_file.fleet))


def test_an_edited_sample_leaves_the_remembered_fleet(client):
    remembered = client.app.state.plans.storage.last_fleet
    remembered.remember([{"truck": "Mine"}])
    form = {"action": "plan", "fleet_shown": "", "truck:truck": "Theirs", "time_limit": "0.1"}
    assert "/plans/" in client.post(client.post("/sample").url, data=form).url.path
    assert remembered.trucks() == ({"truck": "Mine"},)


def test_removing_the_fleet_asks_first_and_a_base_is_chosen_on_streets(server, browser):
    page = check_page(browser, server)
    expect(page.locator(".leaflet-streets-pane canvas").first).to_be_visible()
    page.get_by_role("button", name="Add a truck").click()
    page.keyboard.type("Van\n")
    page.once("dialog", lambda dialog: dialog.dismiss())
    page.get_by_role("button", name="Remove the fleet").click()
    expect(page.locator(".verdict")).to_contain_text("1 truck")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Remove the fleet").click()
    expect(page.locator(".verdict")).not_to_contain_text("truck")


def test_the_advice_for_an_impossible_day_is_in_view_and_comes_back_to_the_form(server, browser):
    rows = [
        ("Shut", "delivery", 1, "", "00:00-00:01", 2000, 2000),
        ("Heavy", "delivery", 1, "crane", "", 400, 0),
    ]
    rows += [("Long", "delivery", 1, "", "23:00-23:10", 600, 0), ("Fine", "delivery", 1, "", "", 800, 0)]
    orders = table("name,role,load,needs,window", *rows, ("Cold", "delivery", 1, "chilled", "", 800, 200))
    page = check_page(browser, server, orders)
    fleet = table("truck,earliest,latest", ("Van", "00:00", "12:00", 0, 0))
    page.get_by_label("Or upload a fleet file").set_input_files(as_file("fleet.csv", fleet))
    page.get_by_role("button", name="Plan the routes").click()
    expect(page.get_by_text(re.compile("more problem"))).to_be_visible()
    expect(page.get_by_text(re.compile("what fits with"))).to_be_visible()
    page.get_by_role("button", name="Back to the sites and settings").click()
    expect(page.locator("#last-try")).to_contain_text("what fits with")


def test_single_orders_are_added_changed_and_cancelled_on_the_page(server, browser):
    page = check_page(browser, server)
    page.get_by_role("button", name="Plan the routes").click()
    page.get_by_role("button", name="Change the orders").click()

    page.get_by_label("Name or id of an order").fill("cafe")
    page.keyboard.press("Enter")
    page.get_by_label("load").fill("many")
    page.get_by_role("button", name="Save the change").click()
    expect(page.get_by_role("alert")).to_contain_text("Not saved")
    assert "422" in browser.errors.pop()
    page.get_by_label("load").fill("4")
    page.get_by_role("button", name="Save the change").click()
    expect(page.get_by_label("Orders changed by hand")).to_contain_text("load is 4, was 2")

    page.get_by_role("button", name="Change or cancel it").click()
    page.get_by_role("link", name="Hotel").click()
    page.get_by_role("button", name="Cancel this order").click()
    page.get_by_role("button", name="Add an order").click()
    headers, cells = table("id,name,role,load", ("N", "<b>Inn</b>", "delivery", 1, 700, 400)).decode().split()
    for header, cell in zip(headers.split(","), cells.split(","), strict=True):
        page.get_by_label(header, exact=True).fill(cell)
    page.get_by_role("button", name="Add the order").click()
    expect(page.get_by_label("Orders changed by hand").get_by_role("listitem")).to_have_count(3)

    page.get_by_role("button", name="Plan the routes").click()
    expect(page.locator("#changes")).to_contain_text("N <b>Inn</b>")
    (route,) = page.request.get(page.url.replace("/plans", "/api/plans") + "/files/plan.json").json()[
        "routes"
    ]
    assert {stop["site_id"]: stop["load"] for stop in route["stops"]} == {"W": None, "A": 4, "N": 1}


def test_an_edit_outlasts_a_new_upload_unless_its_row_has_changed(client):
    url = client.post("/drafts", files={"files": ("a.csv", ORDERS)}).url.path
    assert "2 sites" in client.post(f"{url}/order", data={"file": "a.csv", "row": 3, "cancel": ""}).text
    header, *rows = ORDERS.splitlines()
    moved = client.post(url, files={"files": ("a.csv", b"\n".join([header, *rows[::-1][1:], rows[2]]))})
    assert ("2 sites" in moved.text, "Ready to plan" in moved.text) == (True, True)
    changed = client.post(url, files={"files": ("a.csv", ORDERS.replace(b"555", b"556"))})
    assert "its row has changed since" in changed.text
    assert "Ready to plan" in client.post(url, data={"undo_edit": "0"}).text


class TestWithAddresses:
    @pytest.fixture
    def server_options(self, server_options, tmp_path):
        return replace(server_options, roads=addressed_town().write(tmp_path / "addressed.osm"))

    def test_a_guess_is_still_doubtful_in_the_downloaded_list(self, client):
        listed = client.get(f"{upload(client).url.path}/sites.csv").text
        assert ("doubtful", "55 Station Rd") in states(upload(client, listed))
        moved = re.sub(r"(Station Rd,\d+\.\d{3})\d", r"\g<1>9", listed)
        assert (moved != listed, ("doubtful", "55 Station Rd") in states(upload(client, moved))) == (
            True,
            True,
        )
        assert "55 Station Rd" not in dict(map(reversed, states(upload(client, listed.replace(",yes", ",")))))

    def test_a_mistyped_pin_keeps_a_file_that_was_just_added(self, client):
        page = upload(client)
        field = re.search(r'name="(at:.*?)"', page.text)[1]
        answer = client.post(
            page.url, data={field: "over there"}, files={"files": ("Dairy.csv", LIST.encode())}
        )
        assert (answer.status_code, "Remove Dairy.csv" in client.get(page.url).text) == (422, True)

    def test_a_double_click_moves_no_pin_and_undo_after_a_download_forgets_it(self, server, browser):
        page = check_page(browser, server, LIST.encode())
        item = page.locator('[data-address="55 Station Rd"]')
        item.get_by_role("radio").first.check()
        confirmed = item.get_by_label("Place of").input_value()
        page.locator("#site-map").dblclick(position={"x": 80, "y": 200})
        expect(item.get_by_label("Place of")).to_have_value(confirmed)
        expect(item.get_by_role("radio").first).to_be_checked()
        with page.expect_download():
            page.get_by_role("button", name="Download the list").click()
        item.get_by_role("button", name="Undo").click()
        with page.expect_navigation():
            page.get_by_role("button", name="Apply changes").click()
        expect(item).to_have_class(re.compile("doubtful"))
