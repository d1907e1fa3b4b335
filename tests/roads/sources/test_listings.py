"""Files that repeat, delete or reorder their objects, or keep locations elsewhere than on nodes."""

import gzip
import random
import tempfile

import numpy as np
import osmium
import pytest

from carpool.errors import RoadError
from carpool.roads.sources import opl, osmium_io, xml_listing
from carpool.roads.sources.osm_file import read_osm_file
from carpool.roads.sources.pbf_listing import survey_pbf
from carpool.roads.sources.raw import Box
from tests.osm_builder import grid

ROAD = '<tag k="highway" v="tertiary"/>'
GATE = '<tag k="barrier" v="gate"/>'
BAN = '<member type="way" ref="1" role="from"/><tag k="type" v="restriction"/>'


def node(number, lon, body="", extra=""):
    return f'<node id="{number}" lat="-3" lon="{lon}" {extra}>{body}</node>'


def way(number, nodes, body=ROAD, extra=""):
    points = "".join(f'<nd ref="{ref}"/>' for ref in nodes)
    return f'<way id="{number}" {extra}>{points}{body}</way>'


def save(folder, objects, file_format="osm"):
    data = "\n".join(['<osm version="0.6">', *objects, "</osm>"]).encode()
    path = folder / f"roads.{file_format.partition(',')[0]}"
    if file_format.startswith("pbf"):
        with osmium.SimpleWriter(osmium.io.File(str(path), file_format), overwrite=True) as writer:
            osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(data, "osm")), writer)
    else:
        path.write_bytes(gzip.compress(data) if file_format == "osm.gz" else data)
    return path


def read(folder, objects, file_format="osm", region=None):
    return read_osm_file(save(folder, objects, file_format), file_format.partition(",")[0], region)


def longitudes(raw):
    lines = np.split(np.nan_to_num(raw.lonlat[:, 0], nan=-1), raw.way_starts[1:-1])
    return sorted((number, line.tolist()) for number, line in zip(raw.way_ids.tolist(), lines, strict=False))


@pytest.mark.parametrize("file_format", ["osm", "osm.gz", "pbf", "pbf,history=true"])
@pytest.mark.parametrize("seed", range(4))
def test_only_the_newest_version_counts(tmp_path, monkeypatch, file_format, seed):
    monkeypatch.setattr(opl, "_CHUNK_BYTES", 200)
    monkeypatch.setattr(xml_listing, "_CHUNK_BYTES", 150)
    chance, listed, newest = random.Random(seed), [], {}
    for kind in ("node", "way", "relation"):
        for number in range(1, 13):
            for version in range(1, chance.randint(2, 4)):
                gone = file_format != "pbf" and chance.random() < 0.15
                extra = f'version="{version}" visible="{str(not gone).lower()}"'
                tagged, lon, refs = (
                    chance.random() < 0.7,
                    chance.randint(1, 90),
                    chance.sample(range(1, 13), 4),
                )
                newest[kind, number] = None if gone else (tagged, lon, refs)
                members = f'<member type="way" ref="{refs[0]}" role="from"/>'
                relation_type = f'<tag k="type" v="{"restriction" if tagged else "route"}"/>'
                text = {
                    "node": node(number, lon, GATE * tagged, extra),
                    "way": way(number, refs, ROAD * tagged, extra),
                    "relation": f'<relation id="{number}" {extra}>{members}{relation_type}</relation>',
                }[kind]
                listed += [text] * chance.randint(1, 2)
    if seed % 2:
        chance.shuffle(listed)

    def tagged_of(wanted):
        return {n: facts[2] for (kind, n), facts in newest.items() if kind == wanted and facts and facts[0]}

    raw, roads = read(tmp_path, listed, file_format), tagged_of("way")
    lon_of = {number: facts[1] if facts else -1 for (kind, number), facts in newest.items() if kind == "node"}
    assert longitudes(raw) == [(number, [lon_of[ref] for ref in refs]) for number, refs in roads.items()]
    assert set(raw.barriers) == set(tagged_of("node")) & {ref for refs in roads.values() for ref in refs}
    assert sorted(ban.members[0][2] for ban in raw.restrictions) == sorted(
        refs[0] for refs in tagged_of("relation").values() if refs[0] in roads
    )


@pytest.mark.parametrize("packing", ["", ",pbf_dense_nodes=false", ",pbf_compression=none"])
@pytest.mark.parametrize("numbers", [(4, 300, 2**40), (-1, -2, 7)])
def test_one_repeat_of_any_kind_is_noticed_in_a_pbf_file(tmp_path, packing, numbers):
    objects = [node(number, 5) for number in numbers] + [way(number, [4], "") for number in numbers]
    objects += [f'<relation id="{number}"/>' for number in numbers]
    assert survey_pbf(save(tmp_path, objects, "pbf" + packing)).orderly
    for index in range(len(objects)):
        repeated = objects[: index + 1] + objects[index:]
        assert not survey_pbf(save(tmp_path, repeated, "pbf" + packing)).orderly


@pytest.mark.parametrize("mark", ["action='delete' visible='true'", 'action="delete"', 'visible="false"'])
def test_what_an_editor_deleted_is_gone(tmp_path, mark):
    raw = read(
        tmp_path,
        [
            *(node(1, 10), node(-2, 11), node(3, 12, GATE, mark)),
            way(1, [1, -2, 3], ROAD + "<tag k='note' v='no action=\"delete\" here'/>", 'action="modify"'),
            way(2, [-2, 1], ROAD, mark),
            f'<relation id="1" {mark}>{BAN}</relation>',
        ],
    )
    assert (longitudes(raw), raw.barriers, raw.restrictions) == ([(1, [10, 11, -1])], {}, [])


@pytest.mark.parametrize("file_format", ["osm", "pbf"])
def test_overpass_may_list_ways_first_and_repeat_a_node_bare(tmp_path, file_format):
    raw = read(tmp_path, [node(2, 21, GATE), way(1, [1, 2]), node(1, 20), node(2, 21)], file_format)
    assert (longitudes(raw), list(raw.barriers)) == ([(1, [20, 21])], [2])


@pytest.mark.parametrize("file_format", ["osm", "pbf,locations_on_ways=true"])
def test_ways_may_carry_their_own_locations(tmp_path, file_format):
    points = '<nd ref="1" lat="-3" lon="30"/><nd ref="2" lon="31" lat="-3"/><nd ref="3"/>'
    far = '<nd ref="8" lat="-3" lon="80"/><nd ref="9" lat="-3" lon="81"/>'
    objects = [node(2, 31, GATE), node(3, 32), way(1, [], points + ROAD), way(2, [], far + ROAD)]
    raw = read(tmp_path, objects, file_format, Box(29, -4, 30.5, 0))
    assert (longitudes(raw), list(raw.barriers)) == ([(1, [30, 31, 32])], [2])


def test_geometry_inside_ways_and_relations_is_read(tmp_path):
    bounds = '<bounds minlat="-3" minlon="30" maxlat="-2" maxlon="31"/>\n'
    points = '<nd ref="1" lat="-3" lon="30"/><nd ref="2" lat="-2" lon="31"/>'
    member = '<member type="way" ref="1" role="to"><nd lat="-3" lon="30"/><nd/></member>'
    centre = '<center lat="-2.5" lon="30.5"/>'
    raw = read(
        tmp_path,
        [way(1, [], bounds + centre + points + ROAD), f'<relation id="1">{bounds}{member}{BAN}</relation>'],
    )
    assert (longitudes(raw), len(raw.restrictions), raw.bounds) == ([(1, [30, 31])], 1, None)


def test_joined_extracts_cover_all_their_bounds(tmp_path):
    bounds = [f'<bounds minlat="-4" minlon="{west}" maxlat="-2" maxlon="{west + 2}"/>' for west in (5, 6)]
    assert read(tmp_path, [*bounds, node(1, 6), node(2, 7), way(1, [1, 2])]).bounds == (5, -4, 8, -2)


@pytest.mark.parametrize("file_format", ["osm", "pbf"])
@pytest.mark.parametrize("objects", [[way(1, [])], [node(2, 5, GATE), way(1, [1, 2]), way(2, [2, 3])]])
def test_roads_without_locations_are_named_as_such(tmp_path, file_format, objects):
    with pytest.raises(RoadError, match="not where their nodes lie"):
        read(tmp_path, objects, file_format, Box(0, -5, 10, 0))


@pytest.mark.parametrize("file_format", ["osm", "osm.gz"])
def test_a_download_that_was_cut_short_is_refused_in_the_servers_words(tmp_path, file_format):
    objects = [node(1, 1), node(2, 2), way(1, [1, 2])]
    remark = "<remark> runtime error: out of memory in &quot;query&quot;\n</remark>"
    with pytest.raises(RoadError, match='“runtime error: out of memory in "query"”'):
        read(tmp_path, [*objects, remark], file_format)
    assert len(read(tmp_path, [*objects, f"<!-- {remark} -->"], file_format).way_ids) == 1


@pytest.mark.parametrize("file_format", ["osm", "osm.gz", "osm.bz2", "pbf"])
def test_a_damaged_file_is_an_error(tmp_path, file_format):
    path = grid().write(tmp_path / f"town.{file_format}")
    whole = path.read_bytes()
    for data in (whole[:-30], whole[:-60] + b"\xff" * 30 + whole[-30:], b"no roads"):
        path.write_bytes(data)
        with pytest.raises(RoadError, match="cannot be read as OpenStreetMap data"):
            read_osm_file(path, file_format)


def test_trains_that_carry_vehicles_are_kept(tmp_path):
    routes = [f'<tag k="route" v="{kind}"/>' for kind in ("shuttle_train", "train", "ferry")]
    ways = [way(number, [1, 2], route) for number, route in enumerate(routes, 1)]
    assert read(tmp_path, [node(1, 1), node(2, 2), *ways]).way_ids.tolist() == [1, 3]


@pytest.mark.parametrize("file_format", ["osm", "pbf"])
def test_osmium_is_given_only_names_that_the_code_page_can_spell(tmp_path, monkeypatch, file_format):
    home = tmp_path / "Zoë 東京"
    home.mkdir()
    path = grid(3).write(tmp_path / f"town.{file_format}").rename(home / f"Köln.{file_format}")
    names, real = [], osmium.io.File
    monkeypatch.setattr(osmium.io, "File", lambda name, kind: names.append(name) or real(name, kind))
    monkeypatch.setattr(osmium_io, "_CODE_PAGE", "cp1252")
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.delenv("PUBLIC", raising=False)
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path))
    assert len(read_osm_file(path, file_format).way_ids) == 6
    assert names and all(name.isascii() for name in names)
    monkeypatch.delenv("PROGRAMDATA")
    with pytest.raises(RoadError, match="TMPDIR"):
        read_osm_file(path, file_format)


def test_a_name_is_spelt_in_the_code_page(tmp_path, monkeypatch):
    monkeypatch.setattr(osmium.io, "File", lambda name, _: name)
    monkeypatch.setattr(osmium_io, "_CODE_PAGE", "cp1252")
    assert osmium_io.osmium_file(tmp_path / "Zoë.pbf", "pbf").endswith(b"Zo\xeb.pbf")
