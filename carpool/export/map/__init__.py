"""The map: one HTML page that needs no other file and no network."""

from html import escape

from carpool.model import Plan
from carpool.model.settings import in_units_of


def render_map(plan: Plan) -> str:
    """The HTML of the plan's map."""
    # Folium takes most of a second to import.
    from carpool.export.map.page import map_page

    with in_units_of(plan.settings):
        return map_page(plan)


def notebook_html(plan: Plan) -> str:
    """The map in an iframe, which keeps its styles and scripts apart from the notebook's."""
    return (
        f'<iframe title="Map of the shared routes" srcdoc="{escape(render_map(plan))}" '
        'style="width: 100%; height: 640px; border: 0"></iframe>'
    )
