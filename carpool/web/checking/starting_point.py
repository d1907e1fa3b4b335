"""Changes what a draft starts from, as the check page's form asks: an earlier plan, locks, a routes file."""

from dataclasses import replace

from starlette.datastructures import FormData

from carpool.web.checking.files import moved_in
from carpool.web.checking.submitted import texts, uploads
from carpool.web.drafts import Draft
from carpool.web.uploads import save_routes


def with_starting_point(draft: Draft, form: FormData) -> Draft:
    origin, routes = draft.inputs.origin, None if "remove_routes" in form else draft.inputs.routes_file
    if added := uploads(form, "routes"):
        (routes,) = moved_in(draft, "routes", lambda folder: save_routes(added, folder))
    if origin:
        origin = None if "afresh" in form else replace(origin, locked=tuple(texts(form, "lock")))
    return replace(draft, inputs=replace(draft.inputs, routes_file=routes, origin=origin))
