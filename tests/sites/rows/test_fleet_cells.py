"""A fleet's rows under the usual headers say what the file said."""

from dataclasses import replace

import pytest

from carpool.folders import sample_folder
from carpool.sites import check_fleet, read_fleet

FILES = {
    "template": ((sample_folder() / "fleet-template.csv").read_text("utf-8"), {}),
    "units and spans": (
        "Name;Type;Height (cm);Gross weight (kg);Depot;Shift;Break;Break window;Cost per mile;Pallets;Plate\n"
        "Big;truck;360;7490;50.11, 8.61;22:00-06:00;0:45;01:00-03:00;1,5;12;007\n"
        "Small;Sprinter;2,6 m;;;until 17:00;;;0,80;4;\n",
        {},
    ),
    "projected": ("truck,x,y,end_lat,end_lon\nA,274200,6683500,,\n", {"crs": 32719}),
    "a total": ("company,truck,count,capacity\nBakery,A,2,5\nBakery,B,1,5\nTotal,,3,10\n", {}),
}


def rules_of(fleet):
    rounded = (replace(row, base=row.base and tuple(round(at, 7) for at in row.base)) for row in fleet)
    return [replace(row, extras={key: text for key, text in row.extras.items() if text}) for row in rounded]


@pytest.mark.parametrize("name", FILES)
def test_the_typed_rows_read_as_the_same_trucks(name, tmp_path):
    content, options = FILES[name]
    (tmp_path / "fleet.csv").write_text(content, "utf-8")
    fleet = read_fleet(tmp_path / "fleet.csv", **options)
    assert rules_of(read_fleet([row.cells for row in fleet.typed], **options)) == rules_of(fleet)


def test_mistakes_and_rows_with_no_trucks_are_kept_as_typed():
    fleet = check_fleet(
        [
            {"truck": "A", "count": "0", "shift": "", "capacity": "5"},
            {"truck": "B", "count": "1", "shift": "early", "capacity": "lots"},
            {"truck": "C", "count": "1", "shift": "6:00-14:00", "capacity": "5"},
            {"truck": "D", "count": "1", "shift": "6:00-14:00", "capacity": "5"},
        ]
    )
    assert [(row.row, row.cells) for row in fleet.typed[:2]] == [
        (1, {"truck": "A", "count": "0", "capacity": "5"}),
        (2, {"truck": "B", "count": "1", "earliest": "early", "capacity": "lots"}),
    ]
