"""What a shop demands of a job before it may go on to the plates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vectortrap.report import Report


@dataclass(frozen=True)
class Gate:
    #: Whether nothing may be left untrapped.
    strict: bool = False
    #: In per cent: the least share of the edges that must be protected.
    least_protected: float = 0

    def objections(self, report: Report) -> list[str]:
        untrapped = report.untrapped if self.strict else []
        return [f"page {each.page}, {each.box}: {each.reason}" for each in untrapped] + self.lacking_protection(report)

    def lacking_protection(self, report: Report) -> list[str]:
        percent = round(100 * report.protected, 2)
        if percent >= self.least_protected:
            return []
        return [f"only {percent:g}% of the edges are protected, and {self.least_protected:g}% are required"]
