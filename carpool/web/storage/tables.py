"""The data folder and all its tables, as one value."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from carpool.web.storage.data_folder import DataFolder
from carpool.web.storage.database import Database
from carpool.web.storage.drafts import DraftTable
from carpool.web.storage.driver_links import DriverLinkTable
from carpool.web.storage.last_fleet import LastFleet
from carpool.web.storage.learnt_speeds import LearntSpeeds
from carpool.web.storage.migrations import migrate
from carpool.web.storage.pins import RememberedPins
from carpool.web.storage.plans import PlanTable
from carpool.web.storage.reports import ReportTable
from carpool.web.storage.rounds import RoundTable
from carpool.web.storage.tokens import Tokens


class Storage:
    """A data folder and the tables of its database. They can be used while it is `opened`."""

    def __init__(self, path: Path, link_days: float | None = None) -> None:
        self.folder = DataFolder(path)
        self.database = Database(self.folder.database)
        self.plans = PlanTable(self.database, self.folder)
        self.drafts = DraftTable(self.database, self.folder)
        tokens = Tokens(link_days)
        self.rounds = RoundTable(self.database, tokens)
        self.drivers = DriverLinkTable(self.database, tokens)
        self.reports = ReportTable(self.database)
        self.pins = RememberedPins(self.database)
        self.last_fleet = LastFleet(self.database)
        self.learnt = LearntSpeeds(self.folder)

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Locks the data folder and brings it up to this format. Raises InputError if it is unusable.

        It also deletes the files of any plan that the table of plans lacks.
        """
        with ExitStack() as stack:
            try:
                stack.enter_context(self.folder.locked())
                migrate(self.folder, self.database)
                # Left by a kill while a plan was being accepted or deleted.
                self.folder.remove_plans_except(self.plans.ids())
            except OSError as error:
                cause = error.strerror or error
                raise self.folder.refusal(f"cannot hold the app's data ({cause}). Repair it") from error
            self.database.reserve = self.folder.reserve
            self.database.fill_reserve()
            stack.callback(self.plans.save_endings)
            yield
