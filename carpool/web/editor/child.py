"""The child process that holds one plan for the editor, and answers `jobs.editor_processes` about it."""

from carpool import export
from carpool.child_process import OnProgress, answer_requests
from carpool.model import GivenRoute
from carpool.model.settings import in_units_of
from carpool.planning import Revision
from carpool.web.editor.requests import Arrangement, Edit, SentRoute
from carpool.web.editor.session import Session
from carpool.web.jobs.job import Job, failures_as_child_errors, read_job, redactor_of
from carpool.web.storage.json_values import Stored, settings_from

# It then ends, to give its memory back. The next edit starts another.
IDLE_S = 30 * 60


def main() -> None:
    """Answers questions about one plan. Each request carries the plan's job, and the first opens the plan."""
    session: Session | None = None

    def answer(request: Stored, _: OnProgress) -> Stored:
        nonlocal session
        job = Job(**request["job"])
        inputs, settings = job.read_inputs(), settings_from(job.settings)
        with (
            in_units_of(settings),
            failures_as_child_errors(redactor_of(job, inputs)),
        ):
            if session is None:
                stored = list(map(GivenRoute.of, export.read_plan(job.out, lines=False).routes))
                session = Session(*read_job(job, inputs, Revision(stored, earlier=stored)), stored)
            return _ask(session, request["question"], request["sent"])

    answer_requests(answer, idle_s=IDLE_S)


def _ask(session: Session, question: str, sent: Stored) -> Stored:
    """The session's answer to a `Question`, given what the page sent with it."""
    if question == "opening":
        return session.opening()
    routes = [SentRoute(**route) for route in sent.pop("routes")]
    if question == "edit":
        return session.edited(Edit(routes=routes, **sent))
    arrangement = Arrangement(day=sent["day"], routes=routes)
    return session.lines(arrangement) if question == "lines" else session.given_routes(arrangement)


if __name__ == "__main__":
    main()
