"""A grid town with three companies: two along the same streets, one far from them."""

import csv

from tests.osm_builder import grid_town, lat_lon

SITES = [
    ("Bakery", "B1", "pickup", 100, 0),
    ("Bakery", "B2", "delivery", 900, 0),
    ("Bakery", "B3", "delivery", 500, 200),
    ("Dairy", "D1", "delivery", 300, 0),
    ("Dairy", "D2", "pickup", 700, 200),
    ("Florist", "F1", "pickup", 2100, 2200),
    ("Florist", "F2", "delivery", 2200, 2100),
]


def write_sites(path, sites=SITES, extra_headers=()):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["company", "site_id", "role", "lat", "lon", *extra_headers])
        writer.writerows([*site[:3], *lat_lon(*site[3:5]), *site[5:]] for site in sites)
    return path


def write_town(folder, one_way=False):
    """The site file and the road file."""
    return write_sites(folder / "sites.csv"), grid_town(folder / "town.osm", size=12, one_way=one_way)
