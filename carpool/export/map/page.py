"""Assembles the page: Folium's map, the libraries inlined, our own assets and the plan as JSON."""

import json
from importlib.resources import files
from typing import Any

import folium
from branca.element import Element, Figure, MacroElement

from carpool.export.itinerary import site_calls
from carpool.export.map.data import map_data
from carpool.export.outcome import outcome_of
from carpool.export.page_template import page_template
from carpool.export.plan_json import plain_number
from carpool.export.rule_summary import rules_in_words
from carpool.export.unserved_table import unserved_note
from carpool.export.vehicle_note import vehicles_sentence
from carpool.planning import PlanData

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
    """A stock Folium map fetches its libraries from the internet, and is blank without it."""

    default_js = []  # noqa: RUF012
    default_css = []  # noqa: RUF012
    glyphicons_css = ""


class Verbatim(Element):
    """Text that Folium must not read as a Jinja template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class PlanLayers(MacroElement):
    """Everything that the page shows on and beside its parent map."""

    def __init__(self, plan: PlanData, map_name: str) -> None:
        super().__init__()
        self.plan, self.map_name = plan, map_name

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]  # as in MacroElement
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


def map_page(plan: PlanData) -> str:
    base = OfflineMap(
        tiles=None, prefer_canvas=True, font_size="13px", zoom_snap=0.25, zoom_control="topright"
    )
    base.add_child(PlanLayers(plan, base.get_name()))
    page = base.get_root()
    assert isinstance(page, Figure)
    page.title = "Shared truck routes"
    return page.render()


def inert_json(data: object) -> str:
    """The one way that a user's text enters the page. Without `<`, nothing can end its script element."""
    return json.dumps(data, separators=(",", ":"), default=plain_number).replace("<", "\\u003c")


def _panel(plan: PlanData) -> str:
    return page_template("carpool.export.map", "panel.html").render(
        plan=plan,
        outcome=outcome_of(plan),
        roles=[call.task.lower() for route in plan.routes for call in site_calls(route)],
        rules=rules_in_words(plan.settings),
        vehicle_sentence=vehicles_sentence(plan),
        unserved_note=unserved_note(plan),
    )


def _asset(name: str) -> str:
    return (files("carpool.export.map") / "assets" / name).read_text("utf-8")


def _library(name: str) -> str:
    text = (files("xstatic.pkg.leaflet") / "data" / name).read_text("utf-8")
    return text.partition("//# sourceMappingURL")[0]
