"""A dispatcher's way through the app, in a real browser."""

import csv
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.town import SITES


def test_from_upload_through_a_corrected_column_to_map_and_manifest(server, browser, town):
    sites, page = town[0], browser.page
    sites.write_text(sites.read_text().replace("lat,lon", "Up,Across", 1))
    page.goto(server)
    page.get_by_label("Site lists").set_input_files(sites)
    page.get_by_role("button", name="Check the sites").click()

    expect(page.get_by_text("Needs a correction")).to_be_visible()
    page.get_by_role("combobox", name=re.compile("^Latitude")).select_option(label="Up")
    page.get_by_role("combobox", name=re.compile("^Longitude")).select_option(label="Across")
    page.get_by_role("button", name="Apply changes").click()
    expect(page.get_by_text("Ready to plan")).to_be_visible()
    expect(page.locator("#site-map .leaflet-overlay-pane canvas")).to_be_visible()

    page.get_by_label("Name of Dairy").fill("Milk & <Co>")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.get_by_role("button", name="Show Milk & <Co> on the map").press("Enter")
    expect(page.locator("#map-status")).to_have_text("Showing Milk & <Co>")
    page.get_by_role("button", name="Plan the routes").click()

    expect(page.frame_locator("iframe").locator(".leaflet-container")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV of truck 1").click()
    with Path(download.value.path()).open(encoding="utf-8-sig", newline="") as file:
        stops = {(row["company"], row["site_id"]) for row in csv.DictReader(file)}
    assert stops >= {(site[0].replace("Dairy", "Milk & <Co>"), site[1]) for site in SITES[:5]}
    assert browser.blocked == []


def test_files_from_several_drops_are_gathered_at_phone_width(server, browser):
    page = browser.page
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(server)
    for name in ("Bakery.csv", "Wrong.csv", "Dairy.csv"):
        dropped = page.evaluate_handle(
            """name => {
                const transfer = new DataTransfer();
                transfer.items.add(new File(["lat,lon\\n50.1,8.61\\n50.11,8.62"], name));
                return transfer;
            }""",
            name,
        )
        page.dispatch_event("#drop", "drop", {"dataTransfer": dropped})
    page.get_by_role("button", name="Remove Wrong.csv").click()
    page.get_by_role("button", name="Check the sites").click()
    expect(page.get_by_text("4 sites of 2 companies")).to_be_visible()
    assert browser.width() == 360


def test_the_check_map_keeps_sites_together_across_the_180th_meridian(server, browser, tmp_path):
    sites, page = tmp_path / "Island.csv", browser.page
    sites.write_text("lat,lon\n-17,179.99\n-17.01,-179.99\n")
    page.goto(server)
    page.get_by_label("Site lists").set_input_files(sites)
    page.get_by_role("button", name="Check the sites").click()
    expect(page.locator("#site-map .leaflet-control-scale-line")).to_have_text(re.compile(r"^\d+ m$"))
