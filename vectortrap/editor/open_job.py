"""A job in the editor, with its artwork prepared as the ticket asks."""

from __future__ import annotations

import threading
from dataclasses import replace

from vectortrap.editor.retrapping import Retrapper
from vectortrap.options import Options
from vectortrap.pdf.document import decrypted, named_faults, open_pdf
from vectortrap.run.preparing import first_setup, page_settings, prepare, preparing_depends_on
from vectortrap.run.processes import Cores
from vectortrap.run.worker import PageResult
from vectortrap.verify.sheets import Sheets
from vectortrap.write.assembly import Assembly

_PAGES_DIFFER = "the job's pages set different trap parameters; the ticket gives them all those of the first page"


class OpenJob:
    def __init__(self, data: bytes, name: str, options: Options) -> None:
        self.options = options
        with named_faults(name):
            job = prepare(data, name, options)
            self.depends_on = preparing_depends_on(first_setup(job, options))
            differ = any(each != job.setups[0] for each in job.setups)
            self.job = replace(job, warnings=(*job.warnings, *[_PAGES_DIFFER] * differ))
            pdf = open_pdf(job.pdf, job.name, job.password)
            self.engine = Retrapper(pdf, page_settings(job, pdf, options), Cores(options.jobs))
        self.sheets = Sheets(job.pdf, job.name, job.password, job.limits, options.press)
        layers = self.engine.library.layers
        self.layer_names, self.version_names = layers.names, layers.version_names()
        self._untrapped: dict[tuple[int, int], Sheets] = {}
        self._lock = threading.Lock()

    def untrapped(self, index: int, version: int) -> Sheets:
        """Give a file of one page alone. It needs no engine, so that the page can be seen while it is being trapped."""
        with self._lock:
            if (index, version) not in self._untrapped:
                self._untrapped = {(index, version): self.alone(index, None, version)}
            return self._untrapped[index, version]

    def alone(self, index: int, result: PageResult | None, version: int = 0) -> Sheets:
        """Give a file of one page alone, with these traps."""
        job = self.job
        with named_faults(job.name), job.opened() as pdf:
            if result:
                Assembly(pdf, "content", False).add(result.page, result.drawing)
            del pdf.pages[index + 1 :]
            del pdf.pages[:index]
            data = decrypted(pdf, pdf.pdf_version)
        types = {ink.name: ink.type for ink in result.page.inks} if result else {}
        return Sheets(data, job.name, None, job.limits, self.options.press, types=types, first_version=version)
