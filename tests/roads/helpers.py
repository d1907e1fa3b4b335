from carpool.progress import silent
from carpool.roads import VEHICLES, Place, RoadOptions, Travel, load_roads
from tests.osm_builder import Point, lat_lon


def connect(source, *points: Point, vehicle: str = "truck", **options) -> Travel:
    """Connect places named A, B, … as if read from rows 2, 3, … of sites.csv."""
    places = [Place(*lat_lon(*point), chr(65 + i), "sites.csv", i + 2) for i, point in enumerate(points)]
    return load_roads(source).connect(places, RoadOptions(VEHICLES[vehicle], **options), silent)
