"""A job in the hot folder, trapped with its tickets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psparams
from psparams import ParameterError, Setup, TrapParams
from psparams.layers import Layers
from vectortrap.api import trap
from vectortrap.errors import InputError, OptionError
from vectortrap.options import parameter_bytes
from vectortrap.report import Report
from vectortrap.workflow.gate import Gate


@dataclass(frozen=True)
class Routine:
    """What a folder does with every job. `advice` is the warnings about `layers`, and `options` go to `trap`."""

    layers: Layers
    advice: Sequence[str]
    options: dict[str, Any]
    gate: Gate = field(default_factory=Gate)

    def setup_with(self, tickets: Sequence[Path]) -> tuple[Setup, list[str]]:
        """Give a job's set-up, with warnings. A ticket lies over the preset, and under what was typed."""
        layers, warnings = self.layers, list(self.advice)
        for ticket in tickets:
            result = psparams.validate(parameter_bytes(ticket), ticket.name)
            if result.has_no_trapping:
                warnings.append(f"{ticket.name} says nothing about trapping, so the folder's parameters are used")
            elif not result.valid:
                raise OptionError(str(ParameterError(result.diagnostics)))
            warnings += [each.in_one_line() for each in result.diagnostics if each.severity == "warning"]
            if overruled := ", ".join(layers.overruled(result.setup)):
                warnings.append(f"--set overrides {overruled} of {ticket.name}; put the folder's defaults in --params")
            layers = layers.with_file(result.setup)
        warnings += [each.in_one_line() for each in layers.warnings()]
        return layers.setup(), warnings

    def trap(self, job: Path, tickets: list[Path], target: Path) -> Report:
        setup, warnings = self.setup_with(tickets)
        report = trap(job, target, setup, **self.options)
        if objections := self.gate.objections(report):
            raise InputError("\n".join(objections))
        report.source, report.tickets = job.name, [ticket.name for ticket in tickets]
        report.warnings += dict.fromkeys(warnings)
        return report


def parameters_used(report: Report) -> str:
    """For the log: the tickets, the width, and all else that is not a default."""
    defaults = TrapParams().as_dict() | {"TrapWidth": None}
    used = (
        f"{len(value)} {name}"
        if isinstance(value, list)
        else name
        if isinstance(value, dict)
        else f"{name}={_text(value)}"
        for name, value in report.params.items()
        if value != defaults.get(name)
    )
    return f"{'ticket ' + ' and '.join(report.tickets) if report.tickets else 'no ticket'}; {', '.join(used)}"


def _text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)
