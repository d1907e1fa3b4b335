"""The route editor, by mouse and by keyboard, in a real browser."""

from itertools import pairwise

import httpx
import pytest
from playwright.sync_api import expect

from tests.town import write_sites

ORDERS = [
    ("Mill", "M", "pickup", 100, 0, "", ""),
    ("Mill", "M1", "delivery", 900, 0, 6, ""),
    ("Mill", "M2", "delivery", 500, 200, 2, ""),
    ("Farm", "F", "pickup", 300, 200, "", ""),
    ("Farm", "F1", "delivery", 700, 200, 6, ""),
    ("Farm", "F2", "delivery", 1100, 200, 1, "<i>Inn</i>"),
]
FLEET = "truck,count,capacity,earliest,cost_per_km\nVan,3,10,08:00,1\n"
ROUTES = "route,site_id\n1,M\n1,M1\n1,M2\n2,F\n2,F1\n"


@pytest.fixture
def page(server, browser, tmp_path):
    orders = write_sites(tmp_path / "orders.csv", ORDERS, ["load", "name"]).read_text()
    files = {"files": ("orders.csv", orders), "fleet": ("fleet.csv", FLEET), "routes": ("today.csv", ROUTES)}
    answer = httpx.post(
        f"{server}/api/plans", files=files, data={"time_limit": 1}, trust_env=False, timeout=60
    )
    browser.page.goto(f"{server}/plans/{answer.json()['id']}")
    browser.page.get_by_role("link", name="Edit the routes").click()
    expect(lane(browser.page, 1)).to_have_text(["M", "M1", "M2"])
    yield browser.page
    assert browser.blocked == []


def lane(page, number):
    return page.locator(f'.lane[data-route="{number}"] .chip b')


def stop(page, name):
    return page.locator("#board .chip").filter(has=page.get_by_text(name, exact=True))


def drag(page, name, onto):
    """To the left end of the target, which for a stop is the place before it."""
    stop(page, name).hover()
    page.mouse.down()
    box = onto.bounding_box()
    page.mouse.move(box["x"] + 3, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()


def test_stops_are_dragged_undone_and_saved_as_a_new_version(page):
    said, totals, first = page.get_by_role("status"), page.locator("#totals"), page.url.removesuffix("/edit")
    untouched = totals.text_content()
    drag(page, "M2", stop(page, "M1"))
    expect(lane(page, 1)).to_have_text(["M", "M2", "M1"])
    drag(page, "M1", stop(page, "F1"))
    expect(said).to_contain_text("Truck 2 gets a call at M of Mill.")
    expect(page.locator('.lane[data-route="2"] li')).to_contain_text("2 over its capacity of 10")
    expect(totals).not_to_have_text(untouched)
    page.get_by_role("button", name="Undo").click()
    expect(lane(page, 2)).to_have_text(["F", "F1"])
    page.keyboard.press("Control+z")
    expect(totals).to_have_text(untouched)
    expect(page.get_by_role("button", name="Save")).to_be_disabled()
    page.get_by_role("button", name="Redo").click()

    drag(page, "<i>Inn</i>", page.get_by_role("heading", name="Truck 2"))
    expect(page.locator("#unserved .chip")).to_have_count(0)
    drag(page, "F1", page.locator(".spare"))
    expect(lane(page, 3)).to_have_text(["F", "F1"])
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(said).to_contain_text("unsaved edits are back")
    distance = totals.locator("dd").first.text_content().split(" ")[0]
    page.get_by_role("button", name="Save").click()

    expect(page.locator(".versions [aria-current]")).to_contain_text("Version 2 edited from version 1")
    expect(page.locator("#stop-list .site b")).to_have_text(["M", "M2", "M1", "F", "<i>Inn</i>", "F", "F1"])
    expect(page.locator(".figures")).to_contain_text(distance)
    expect(page.locator("#changes")).to_contain_text("from truck 2 to truck 3")
    page.get_by_role("link", name="Version 1 from today.csv").click()
    expect(page).to_have_url(first)
    expect(page.locator("#stop-list .site b")).to_have_text(["M", "M1", "M2", "F", "F1"])


def test_stops_are_moved_by_keyboard_and_the_rest_is_optimised(page):
    said = page.get_by_role("status")

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    page.get_by_label("Lock truck 1").focus()
    press("Tab", "ArrowRight", "Space", "ArrowRight")
    expect(said).to_have_text("Truck 1 · Van, stop 3, after M2.")
    press("Escape")
    expect(said).to_have_text("M1 stays where it is.")
    press("ArrowRight", "Space", "ArrowDown")
    expect(said).to_have_text("Truck 2 · Van, where it fits best.")
    press("End", "Space")
    expect(said).to_contain_text("M2 is stop 4 of Truck 2")
    expect(stop(page, "M2")).to_be_focused()
    press("Delete")
    expect(said).to_contain_text("M2 is not served. Truck 2 drops a call at M of Mill.")
    press("Enter", "Tab", "Enter")
    expect(said).to_contain_text("of Truck 1")
    driven = lane(page, 1).all_text_contents()

    page.get_by_label("Lock truck 1").press("Space")
    stop(page, "M1").press("Space")
    expect(said).to_contain_text("is locked. Unlock it first.")
    page.get_by_role("button", name="Re-optimise the rest").press("Enter")
    expect(page.locator(".versions [aria-current]")).to_contain_text("re-optimised")
    expect(page.locator('#stop-list [data-route="1"] .site b')).to_have_text(driven)
    expect(page.locator("#changes")).to_contain_text("1 stop added")
    expect(page.locator("#revision")).to_contain_text("placed 1 stop (F2)")
    expect(page.locator("#violations")).to_have_count(0)


def test_the_map_follows_the_roads_after_an_edit(page):
    def is_for_the_edit(response):
        # The lines of all routes, asked for as the page opened, may still be on their way.
        return response.url.endswith("/editor/lines") and len(response.request.post_data_json["routes"]) == 1

    with page.expect_response(is_for_the_edit) as answer:
        drag(page, "M2", stop(page, "M1"))
    (line,) = answer.value.json()["lines"]
    points = page.evaluate("packed => unpackLines(packed)[0].map(({lat, lng}) => [lat, lng])", line)
    # The town's streets run due north and due east.
    assert len(points) > 4
    assert all(min(abs(a[0] - b[0]), abs(a[1] - b[1])) < 3e-5 for a, b in pairwise(points))
