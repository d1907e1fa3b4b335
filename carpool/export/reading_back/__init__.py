"""A plan folder of any release, read back as the plan that it was written from."""

from carpool.export.reading_back.document import up_to_date
from carpool.export.reading_back.whole_plan import read_plan

__all__ = ["read_plan", "up_to_date"]
