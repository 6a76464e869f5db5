"""The gaps and damage on the page in hand. They are found in another process, which gives way to the operator."""

from __future__ import annotations

import os
import threading
from dataclasses import replace
from typing import Any

from vectortrap.errors import TrapError
from vectortrap.proof.judging import Trial, page_proof
from vectortrap.run import processes
from vectortrap.verify.sheets import Sheets

_DPI, _NICENESS = 600, 15
#: The trial's slip is a little under the trap width, and no less than one pixel.
_SHARE_OF_WIDTH, _LEAST_SLIP = 0.96, 0.12


def _check(parent: int, before: Sheets, after: Sheets, trap_width: float, pipe: Any) -> None:
    processes.become_worker(parent)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    try:
        trial = Trial(max(_SHARE_OF_WIDTH * trap_width, _LEAST_SLIP), None, _DPI)
        proof = page_proof(replace(before, types=after.types), after, 1, trial)
        figures = replace(proof, after=replace(proof.last, gaps=proof.last.pieces)).figures()
        pipe.send({"slip": figures["slip_pt"], **{key: figures[key] for key in ("before", "after", "damage")}})
    except (TrapError, MemoryError) as fault:
        pipe.send({"error": str(fault) or "there is not enough memory"})


class Checker:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._of: Sheets | None = None
        self._process: Any = None
        self._pipe: Any = None
        self._result: dict[str, Any] | None = None

    def result(self, before: Sheets, after: Sheets, trap_width: float) -> dict[str, Any] | None:
        """None while it is being worked out."""
        if after is not self._of:
            self.stop()
        with self._lock:
            if self._of is None:
                self._of, (self._pipe, writer) = after, processes.context().Pipe(duplex=False)
                arguments = os.getpid(), before, after, trap_width, writer
                self._process = processes.context().Process(target=_check, args=arguments, daemon=True)
                self._process.start()
                writer.close()
            if self._result is None and self._pipe.poll():
                try:
                    self._result = self._pipe.recv()
                except EOFError:
                    self._result = {"error": "the process that was checking the plates died"}
            return self._result

    def stop(self) -> None:
        with self._lock:
            if self._of is not None:
                self._process.terminate()
                self._pipe.close()
            self._of = self._result = None
