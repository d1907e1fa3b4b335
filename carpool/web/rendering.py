"""The templates, with every value escaped."""

from pathlib import Path

import jinja2
from fastapi.templating import Jinja2Templates

from carpool import formatting
from carpool.export.rule_summary import rules_in_words
from carpool.export.splits import SPLIT_WORDS
from carpool.export.vehicle_note import vehicle_sentence

STATIC = Path(__file__).parent / "static"

templates = Jinja2Templates(
    env=jinja2.Environment(
        loader=jinja2.PackageLoader("carpool.web"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
)
templates.env.filters["rules_in_words"] = rules_in_words
templates.env.globals.update(split_words=SPLIT_WORDS, vehicle_sentence=vehicle_sentence, words=formatting)
