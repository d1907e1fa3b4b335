"""The Jinja environment of the app's templates, which escapes every value."""

from contextvars import ContextVar
from pathlib import Path

import jinja2
from fastapi.templating import Jinja2Templates

from carpool import formatting
from carpool.errors import Problem
from carpool.export.describing.itinerary import windows_in_words
from carpool.export.describing.outcome import rules_in_words
from carpool.model.settings import SPLITS
from carpool.spelling import Message, marked, spelled
from carpool.web.labels import as_label

STATIC = Path(__file__).parent / "static"
# The path under which a proxy serves the app, such as "/carpool". The guard sets it for each request.
root_path = ContextVar("root_path", default="")


def _with_option_labels(value: object) -> object:
    """A problem or message with its options spelled as the pages' labels; any other value as it is.

    Every value that a page prints passes through here.
    """
    return spelled(marked(value), as_label) if isinstance(value, Problem | Message) else value


templates = Jinja2Templates(
    env=jinja2.Environment(
        loader=jinja2.PackageLoader("carpool.web"),
        autoescape=True,
        finalize=_with_option_labels,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
)
templates.env.filters["labelled"] = _with_option_labels
templates.env.filters["rules_in_words"] = rules_in_words
templates.env.globals.update(
    root=root_path.get, split_words=SPLITS, windows_in_words=windows_in_words, words=formatting
)
