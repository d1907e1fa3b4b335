"""Order lists on the check page, in a real browser."""

import re

from playwright.sync_api import expect

from tests.osm_builder import lat_lon

YARD, INN = ("{},{}".format(*lat_lon(*place)) for place in [(100, 0), (900, 0)])


def upload(page, server, path):
    page.goto(server)
    page.get_by_label("Site lists").set_input_files(path)
    page.get_by_role("button", name="Check the sites").click()


def test_the_page_shows_each_columns_use_and_the_marked_depot(server, browser, tmp_path):
    path, page = tmp_path / "orders.csv", browser.page
    path.write_text(f"order_id,Peso,Closing time,lat,lon\nDEPOT,,,{YARD}\nA,6,17:00,{INN}\n")
    upload(page, server, path)
    expect(page.locator(".taken")).to_contain_text("Peso → Load")
    expect(page.locator(".taken .unused")).to_contain_text("Closing time")
    expect(page.locator(".place.depot")).to_be_visible()

    page.get_by_text("Choose the columns").click()
    page.get_by_role("combobox", name=re.compile("^Latest time")).select_option(label="Closing time")
    page.get_by_role("button", name="Apply changes").click()
    expect(page.locator(".taken")).to_contain_text("Closing time → Latest time")
    page.get_by_role("button", name="Plan the routes").click()
    expect(page.frame_locator("iframe").locator(".depot")).to_be_visible()


def test_the_ends_of_an_order_can_be_chosen(server, browser, tmp_path):
    path, page = tmp_path / "orders.csv", browser.page
    path.write_text(f"p,q,r,s\n{YARD},{INN}\n")
    upload(page, server, path)
    labels = [f"{end}: {axis}" for end in ("Pickup", "Delivery") for axis in ("latitude", "longitude")]
    for label, header in zip(labels, "pqrs", strict=True):
        page.get_by_role("combobox", name=re.compile(f"^{label}")).select_option(label=header)
    page.get_by_role("button", name="Apply changes").click()
    expect(page.locator(".verdict")).to_contain_text(re.compile(r"2 sites.*Ready to plan", re.DOTALL))
    expect(page.locator(".taken")).to_contain_text("r → Delivery: latitude")
