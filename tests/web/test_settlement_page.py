"""A week in the app, from one upload to its statements."""

import io
import zipfile

from playwright.sync_api import expect

from tests.web.rounds.lists import table

WEEK = table(
    "company,id,role,date",
    *[
        (company, f"{company}{day}{role}", role, f"2027-03-0{day}", 200 * day + east, north)
        for day in (1, 2)
        for company, north in (("Bakery", 0), ("Dairy", 200))
        for role, east in (("pickup", 0), ("delivery", 800))
    ],
)


def test_a_week_is_planned_in_one_go_and_settled(server, browser):
    page = browser.page
    sent = {"files": {"name": "week.csv", "mimeType": "text/csv", "buffer": WEEK}, "roads": "server"}
    page.goto(page.request.post(f"{server}/drafts", multipart=sent).url)
    expect(page.locator("[name=split]:checked, select[name=split]")).to_have_value("equal-profit")
    page.evaluate("document.querySelector('[name=cost_per_km]').value = 2")
    page.get_by_role("button", name="Plan each of the 2 days").click()
    expect(page.get_by_role("list", name="Payments")).to_contain_text("Bakery pays Hired trucks")
    link = page.get_by_role("link", name="Download the statements").get_attribute("href")
    with zipfile.ZipFile(io.BytesIO(page.request.get(server + link).body())) as archive:
        assert b"Bakery,2," in archive.read("settlement.csv")

    page.get_by_label("2027-03-01").uncheck()
    page.get_by_role("button", name="Settle these days").click()
    expect(page.get_by_role("heading", name="1 day")).to_be_visible()
    expect(page.get_by_label("2027-03-01")).not_to_be_checked()
