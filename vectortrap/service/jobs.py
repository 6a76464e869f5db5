"""The jobs in the server's folder. None of their files has a name that a client has chosen.

FOLDER/.uploads/ID  ->  FOLDER/in/.working/ID  ->  FOLDER/in/done/ID     with FOLDER/out/ID.pdf
                                               ->  FOLDER/in/failed/ID
"""

from __future__ import annotations

import json
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from vectortrap.workflow.arrivals import split_jobs
from vectortrap.workflow.hot_folder import DONE, FAILED, REASON, REPORT, WORKING

#: The hot folder takes jobs in the order of their names, so an id starts with its time.
_ID = re.compile(r"[0-9]{20}-[0-9a-f]{12}")
#: In a job's folder. The hot folder takes none of these for a job or a ticket.
ABOUT, SUMMARY, PROGRESS = "about.txt", "summary.txt", ".progress"
FORMAT_VERSION = 1
_SECONDS_FOR_AN_UPLOAD = 3600


@dataclass(frozen=True)
class Job:
    id: str
    folder: Path
    #: The name that the client gave its file.
    name: str
    preset: str | None

    @classmethod
    def in_folder(cls, folder: Path) -> Job:
        about = json.loads((folder / ABOUT).read_bytes())
        return cls(folder.name, folder, about["name"], about["preset"])

    @property
    def state(self) -> str:
        if self.folder.parent.name != WORKING:
            return self.folder.parent.name
        return "trapping" if (self.folder / PROGRESS).exists() else "queued"

    @property
    def files(self) -> tuple[Path, list[Path]]:
        """The job as it came, and its tickets."""
        [files] = split_jobs(self.folder.glob(f"{self.id}.*")).items()
        return files

    @property
    def stem(self) -> str:
        return self.name.rpartition(".")[0] or self.name

    def note(self, name: str) -> str:
        """Read one of the hot folder's notes, which is still hidden if that was killed as it put the job away."""
        with suppress(FileNotFoundError):
            return (self.folder / f".{name}").read_text("utf-8")
        return (self.folder / name).read_text("utf-8")

    def in_clients_terms(self, text: str) -> str:
        """Put the job's own name in the place of its files' names."""
        text = re.sub(rf"{self.id}\.(pdf|ps)\.\w+", "the ticket", text)
        return re.sub(rf"(?:{re.escape(str(self.folder))}[/\\])?{self.id}\.(pdf|ps)", lambda _: self.name, text)

    def report(self) -> dict[str, Any]:
        return dict(json.loads(self.note(REPORT))) | {"target": f"{self.stem}-trapped.pdf"}

    def as_dict(self) -> dict[str, Any]:
        state = self.state
        submitted = datetime.strptime(self.id[:14], "%Y%m%d%H%M%S").replace(tzinfo=UTC).isoformat()
        known: dict[str, Any] = {"id": self.id, "name": self.name, "preset": self.preset, "submitted": submitted}
        known |= {"state": state, "progress": 0 if state == "queued" else 1}
        if state == "trapping":
            known["progress"] = float((self.folder / PROGRESS).read_text() or 0)
        elif state == DONE:
            known["summary"] = self.note(SUMMARY)
        elif state == FAILED:
            known["error"] = self.in_clients_terms(self.note(REASON)).strip()
        return known


class Jobs:
    def __init__(self, root: Path) -> None:
        self.inbox = root / "in"
        self.outbox = root / "out"
        self.drafts = root / "drafts"
        self._uploads = root / ".uploads"
        #: In the order in which a job moves through them, so that none is missed as it moves.
        self._shelves = [self.inbox / name for name in (WORKING, DONE, FAILED)]
        for folder in (self._uploads, self.outbox, *self._shelves):
            folder.mkdir(parents=True, exist_ok=True)

    @contextmanager
    def submitting(self, name: str, preset: str | None) -> Iterator[Job]:
        """Give a new job's folder to fill. If the block ends without an error, one rename puts it in the queue."""
        id = f"{datetime.now(UTC):%Y%m%d%H%M%S%f}-{secrets.token_hex(6)}"
        folder = self._uploads / id
        folder.mkdir()
        try:
            (folder / ABOUT).write_text(json.dumps({"version": FORMAT_VERSION, "name": name, "preset": preset}))
            yield Job(id, folder, name, preset)
            folder.rename(self._shelves[0] / id)
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def _places(self, id: str) -> list[Path]:
        return [shelf / id for shelf in self._shelves] if _ID.fullmatch(id) else []

    def find(self, id: str) -> Job | None:
        for folder in self._places(id):
            with suppress(FileNotFoundError):
                return Job.in_folder(folder)
        return None

    def described(self, id: str) -> dict[str, Any] | None:
        for folder in self._places(id):
            with suppress(FileNotFoundError):  # it has moved on meanwhile
                described = Job.in_folder(folder).as_dict()
                if folder.exists():
                    return described
        return None

    def ids(self) -> list[str]:
        """From the newest."""
        names = {folder.name for shelf in self._shelves for folder in shelf.iterdir()}
        return sorted(filter(_ID.fullmatch, names), reverse=True)

    def waiting(self) -> int:
        return sum(folder.is_dir() for folder in self._shelves[0].iterdir())

    def output(self, job: Job) -> Path:
        return self.outbox / f"{job.id}.pdf"

    def remove(self, id: str) -> bool:
        """A job that is being trapped stops when it finds that its folder is gone."""
        for folder in self._places(id):
            with suppress(FileNotFoundError):
                shutil.rmtree(folder.rename(self._uploads / id), ignore_errors=True)
                shutil.rmtree(self.drafts / id, ignore_errors=True)
                (self.outbox / f"{id}.pdf").unlink(missing_ok=True)
                return True
        return False

    def expire(self, seconds: float) -> None:
        """Remove the jobs that were finished so long ago, and whatever a kill has left behind."""
        now = time.time()
        for folder in (folder for shelf in self._shelves[1:] for folder in shelf.iterdir()):
            if now - folder.stat().st_mtime > seconds:
                self.remove(folder.name)
        for output in self.outbox.iterdir():
            if _ID.fullmatch(output.stem) and not self.find(output.stem):
                output.unlink(missing_ok=True)
        for folder in self._uploads.iterdir():
            if now - folder.stat().st_mtime > _SECONDS_FOR_AN_UPLOAD:
                shutil.rmtree(folder, ignore_errors=True)
