"""The editor, for a job on the server. Its export goes through the queue as a new job."""

from __future__ import annotations

import io
import threading
from functools import partial

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.routing import Router
from starlette.types import Receive, Scope, Send

from vectortrap.editor.server import routes_of
from vectortrap.editor.session import Files, Session
from vectortrap.errors import OptionError
from vectortrap.service.intake import Intake, Upload
from vectortrap.service.jobs import Job, Jobs
from vectortrap.workflow.hot_folder import DONE, FAILED
from vectortrap.workflow.tickets import Routine

#: Each holds a page's geometry. One that has been closed opens again from its draft.
_MOST_OPEN = 4


class Editors:
    def __init__(self, jobs: Jobs, intake: Intake, routine: Routine) -> None:
        self._jobs = jobs
        self._intake = intake
        self._routine = routine
        #: By id, with the one that was used last at the end.
        self._open: dict[str, tuple[Session, Router]] = {}
        self._lock = threading.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        routes = await run_in_threadpool(self._routes_for, scope["path_params"]["id"])
        await routes(scope, receive, send)

    def _routes_for(self, id: str) -> Router:
        job = self._jobs.find(id)
        if job is None or job.state not in (DONE, FAILED):
            raise HTTPException(404, "there is no such finished job")
        with self._lock:
            self._open[id] = self._open.pop(id) if id in self._open else self._opened(job)
            if len(self._open) > _MOST_OPEN:
                self._open.pop(next(iter(self._open)))[0].stop_checking()
            return self._open[id][1]

    def _opened(self, job: Job) -> tuple[Session, Router]:
        original, tickets = job.files
        files = Files(
            original, job.folder / "edits.json", self._jobs.drafts / job.id, job.name, partial(self._send, job)
        )
        session = Session(files, self._routine.setup_with(tickets)[0], self._routine.options)
        session.settle_disagreement(0, takes_command_line=False)  # here there is none to choose
        return session, Router(routes_of(session))

    def _send(self, job: Job, ticket: str) -> str:
        try:
            with self._intake.place_in_queue(), job.files[0].open("rb") as original:
                self._intake.submit(Upload(job.name, original), Upload("edits.json", io.BytesIO(ticket.encode())), None)
        except HTTPException as refusal:
            raise OptionError(refusal.detail) from None
        return f"{job.name} is in the queue again, with your edits. Download it from the list of jobs."

    def close(self) -> None:
        for session, _ in self._open.values():
            session.stop_checking()
