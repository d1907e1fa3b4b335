import pytest

from carpool.roads import VEHICLES
from carpool.roads.profile.speeds import parse_duration_s, parse_maxspeed_kmh
from carpool.roads.profile.tags import Access, way_rule

OPEN, LOCAL, CLOSED = Access.OPEN, Access.LOCAL, Access.CLOSED


def rule(text, vehicle="truck"):
    tags = dict(tag.split("=") for tag in text.split())
    return way_rule(tags if "route" in tags else {"highway": "residential", **tags}, VEHICLES[vehicle])


@pytest.mark.parametrize(
    ("tags", "van", "truck"),
    [
        ("highway=service", OPEN, OPEN),
        ("highway=footway", CLOSED, CLOSED),
        ("highway=construction", CLOSED, CLOSED),
        ("area=yes", CLOSED, CLOSED),
        ("highway=service service=emergency_access", CLOSED, CLOSED),
        ("highway=track", CLOSED, CLOSED),
        ("highway=track motor_vehicle=yes", LOCAL, LOCAL),
        ("highway=track motor_vehicle=forestry", CLOSED, CLOSED),
        ("highway=pedestrian access=yes", CLOSED, CLOSED),
        ("highway=pedestrian hgv=delivery", CLOSED, LOCAL),
        ("hgv=no", OPEN, CLOSED),
        ("goods=no hgv=yes", CLOSED, OPEN),
        ("access=no motor_vehicle=yes", OPEN, OPEN),
        ("access=private", LOCAL, LOCAL),
        ("vehicle=agricultural;delivery", LOCAL, LOCAL),
        ("vehicle=no hgv=unknown", CLOSED, CLOSED),
        ("access=no hgv=unsuitable", CLOSED, CLOSED),
        ("hgv=unsuitable", OPEN, LOCAL),
        ("highway=track motor_vehicle=discouraged", CLOSED, CLOSED),
        ("access=private motorcar=noexit", LOCAL, LOCAL),
        ("vehicle=no goods=Residents", LOCAL, LOCAL),
        *((f"access={ban}", CLOSED, CLOSED) for ban in ("taxi", "foot", "official", "restricted")),
        ("highway=service service=drive-through", LOCAL, LOCAL),
        ("highway=service service=parking_aisle access=yes", LOCAL, LOCAL),
        ("smoothness=very_horrible", CLOSED, CLOSED),
        ("smoothness=horrible", OPEN, OPEN),
        ("impassable=yes", CLOSED, CLOSED),
        ("disused=yes", CLOSED, CLOSED),
        ("width=2.2", OPEN, LOCAL),
        ("width=2.5", OPEN, OPEN),
        ("hgv_articulated=no", OPEN, OPEN),
        ("route=shuttle_train hgv=no", OPEN, CLOSED),
        ("route=ferry access=yes", CLOSED, CLOSED),
        ("route=ferry", CLOSED, CLOSED),
        ("route=ferry motorcar=yes hgv=no", OPEN, CLOSED),
        ("route=ferry ferry=primary", OPEN, OPEN),
    ],
)
def test_access(tags, van, truck):
    assert (rule(tags, "van").access, rule(tags).access) == ((van, van), (truck, truck))


@pytest.mark.parametrize(
    "tags", ["hgv=yes hgv_articulated=no", "maxlength:hgv_articulated=12", "maxaxleload=10", "maxgcweight=26"]
)
def test_what_stops_a_semi_and_not_a_truck(tags):
    assert (rule(tags).access, rule(tags, "semi").access) == ((OPEN, OPEN), (CLOSED, CLOSED))


@pytest.mark.parametrize(
    ("tags", "access"),
    [
        ("oneway=true", (OPEN, CLOSED)),
        ("oneway=-1", (CLOSED, OPEN)),
        ("highway=motorway", (OPEN, CLOSED)),
        ("highway=motorway oneway=no", (OPEN, OPEN)),
        ("highway=motorway_link", (OPEN, OPEN)),
        ("junction=circular", (OPEN, CLOSED)),
        ("oneway=reversible", (CLOSED, CLOSED)),
        ("oneway=alternating", (OPEN, OPEN)),
        ("oneway:hgv=yes", (OPEN, CLOSED)),
        ("motor_vehicle:forward=no", (CLOSED, OPEN)),
    ],
)
def test_direction(tags, access):
    assert rule(tags).access == access


@pytest.mark.parametrize(
    ("value", "kmh"),
    [
        ("50", 50),
        ("30 mph", pytest.approx(48.28, abs=0.01)),
        ("walk", 6),
        ("DE:urban", 50),
        ("DE:zone:30", 30),
        ("70|100", 70),
        ("0", None),
        ("signals", None),
    ],
)
def test_maxspeed_spellings(value, kmh):
    assert parse_maxspeed_kmh(value) == kmh


def test_speed_is_scaled_and_capped_for_the_vehicle():
    assert rule("maxspeed=50 maxspeed:backward=30").kmh == (40, 24)
    assert [rule("maxspeed=none", kind).kmh[0] for kind in VEHICLES] == [110, 85, 80]


def test_duration_spellings():
    values = ["25", "00:25", "1:02:03", "PT1H5M", "soon"]
    assert [parse_duration_s(value) for value in values] == [1500, 1500, 3723, 3900, None]
