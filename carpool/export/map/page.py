"""Assembles the page: Folium's map, the libraries inlined, our own assets and the plan as JSON."""

import json
from importlib.resources import files
from typing import Any

import folium
from branca.element import Element, Figure, MacroElement

from carpool.export.describing.itinerary import site_entries
from carpool.export.describing.outcome import Outcome, date_and_version, rules_in_words, unserved_note
from carpool.export.describing.page_template import page_template
from carpool.export.describing.vehicles import vehicles_sentence
from carpool.export.map.data import map_data
from carpool.export.records.plan_json import plain_number
from carpool.model import Plan

# In order of dependence; they share one function scope.
SCRIPTS = (
    "text.js",
    "geometry.js",
    "backdrop.js",
    "routes.js",
    "stops.js",
    "crowding.js",
    "popups.js",
    "places.js",
    "scene.js",
    "panel.js",
    "main.js",
)


class OfflineMap(folium.Map):
    """A Folium map that fetches no libraries. A stock one is blank without the internet."""

    default_js = []  # noqa: RUF012
    default_css = []  # noqa: RUF012
    glyphicons_css = ""


class Verbatim(Element):
    """Text that Folium must not read as a Jinja template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        """The text as it is."""
        return self.text


class PlanLayers(MacroElement):
    """Everything that the page shows on and beside its parent map."""

    def __init__(self, plan: Plan, map_name: str) -> None:
        super().__init__()
        self.plan, self.map_name = plan, map_name

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]  # as in MacroElement
        """Adds the styles, the legend, the plan's data and the scripts to the page."""
        page = self.get_root()
        assert isinstance(page, Figure)
        styles = _library("leaflet.css") + _asset("map.css")
        data = f'<script type="application/json" id="plan-data">{inert_json(map_data(self.plan))}</script>'
        scripts = "\n".join(map(_asset, SCRIPTS))
        head = (
            f'<link rel="icon" href="data:,"><style>{styles}</style><script>{_library("leaflet.js")}</script>'
        )
        page.header.add_child(Verbatim(head))
        page.html.add_child(Verbatim(_panel(self.plan) + data))
        page.script.add_child(
            Verbatim(f'(() => {{\n"use strict";\n{scripts}\nshowPlan({self.map_name});\n}})();')
        )


def map_page(plan: Plan) -> str:
    """The HTML of the whole page."""
    base = OfflineMap(
        tiles=None, prefer_canvas=True, font_size="13px", zoom_snap=0.25, zoom_control="topright"
    )
    base.add_child(PlanLayers(plan, base.get_name()))
    page = base.get_root()
    assert isinstance(page, Figure)
    page.title = "Shared truck routes"
    return page.render()


def inert_json(data: object) -> str:
    """JSON that is safe inside a script element, since it has no `<`.

    All text of a user's that a page's scripts read must pass through here.
    """
    return json.dumps(data, separators=(",", ":"), default=plain_number).replace("<", "\\u003c")


def _panel(plan: Plan) -> str:
    """The HTML of the legend."""
    return page_template("carpool.export.map", "panel.html").render(
        plan=plan,
        date_and_version=date_and_version(plan),
        outcome=Outcome(plan),
        roles=[entry.task.lower() for route in plan.routes for entry in site_entries(route)],
        rules=rules_in_words(plan.settings),
        vehicle_sentence=vehicles_sentence(plan),
        unserved_note=unserved_note(plan),
    )


def _asset(name: str) -> str:
    return (files("carpool.export.map") / "assets" / name).read_text("utf-8")


def _library(name: str) -> str:
    """The text of one of Leaflet's files, to inline."""
    text = (files("xstatic.pkg.leaflet") / "data" / name).read_text("utf-8")
    return text.partition("//# sourceMappingURL")[0]
