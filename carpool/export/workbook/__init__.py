"""plan.xlsx. Its numbers and times are typed, so Excel reads them alike whatever its decimal sign."""

from carpool.export.manifest import Manifest
from carpool.planning import PlanData

WORKBOOK = "plan.xlsx"
# The one sheet that has the manifest's headers.
ALL_STOPS = "All stops"


def workbook(plan: PlanData, manifest: Manifest) -> bytes:
    # XlsxWriter loads only when a plan is written.
    from carpool.export.workbook import overview, truck
    from carpool.export.workbook.book import Book

    book = Book()
    overview.add_trucks(book, plan)
    book.add_sheet(ALL_STOPS).data(manifest.header, manifest.rows, last_printed="departure")
    overview.add_companies(book, plan)
    if plan.unserved:
        overview.add_unserved(book, plan)
    for route in plan.routes:
        truck.add_truck(book, route, plan)
    return book.finished()
