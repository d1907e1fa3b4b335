"""A grid town with named streets and a few house numbers, and a village 3 km east with a Mill Lane too."""

from tests.osm_builder import OsmBuilder, lat_lon

ACROSS = ("Mill Lane", "Königstraße", "Rua de São João", "Station Road")
UP = ("First Avenue", "Second Avenue", "Third Avenue", "Fourth Avenue")
TOWN = {"addr:city": "Oakham", "addr:postcode": "11111"}
VILLAGE = {"addr:city": "Elmdale", "addr:postcode": "22222"}


def house(street, number, where=TOWN):
    return {"addr:street": street, "addr:housenumber": str(number), **where}


def addressed_town(id_sign=1):
    """House n of the first three streets stands at 10 n metres east, and 10 m north of its street."""
    town, steps = OsmBuilder(id_sign), [0, 300, 600, 900]
    for line, across, up in zip(steps, ACROSS, UP, strict=True):
        town.road(*[(east, line) for east in steps], name=across)
        town.road(*[(line, north) for north in steps], name=up)
    for line, street in zip(steps, ACROSS[:3], strict=False):
        for number in (2, 10, 14, 40, 80):
            town.node((10 * number, line + 10), **house(street, number))
    town.road((900, 0), (3000, 0), highway="primary")
    town.road((3000, 0), (3400, 0), name="Mill Lane")
    for number in (2, 7):
        town.node((3000 + 10 * number, 10), **house("Mill Lane", number, VILLAGE))
    return town


def is_at(lat, lon, east_m, north_m, within_m=2):
    there = lat_lon(east_m, north_m)
    return abs(lat - there[0]) * 111_000 < within_m and abs(lon - there[1]) * 74_600 < within_m


def nominatim_house(street, number, east_m, north_m, city="Oakham"):
    lat, lon = map(str, lat_lon(east_m, north_m))
    details = {"house_number": str(number), "road": street, "city": city, "country": "Nowhere"}
    label = f"{number}, {street}, {city}, Nowhere"
    return {"lat": lat, "lon": lon, "place_rank": 30, "display_name": label, "address": details}
