"""What can go wrong. Each error carries the exit code of the command line."""

from __future__ import annotations


class TrapError(Exception):
    """The base of every error that vectortrap raises on purpose."""

    exit_code = 3


class OptionError(TrapError):
    """Wrong options or parameters."""

    exit_code = 2


class InputError(TrapError):
    """The input cannot be read."""

    exit_code = 3


class DependencyError(TrapError):
    """A program or package that is needed is not installed."""

    exit_code = 4


class OutputError(TrapError):
    """The output cannot be written."""

    exit_code = 5


class AlreadyTrappedError(TrapError):
    """Another tool has marked the file as trapped."""

    exit_code = 6


class DamageError(TrapError):
    """Verifying found that the traps would harm the plates."""

    exit_code = 1


class LimitError(InputError):
    """The input passes a stated limit."""


class WorkerError(TrapError):
    """A worker process died or failed."""

    exit_code = 3


#: These end the run. Any other fault costs only the object or region that it happened in.
FATAL = (LimitError, OptionError, MemoryError)


def cause(fault: BaseException) -> str:
    """An exception in a few words, for a report."""
    text = fault.strerror if isinstance(fault, OSError) and fault.strerror else str(fault)
    return text.strip().partition("\n")[0][:200] or type(fault).__name__
