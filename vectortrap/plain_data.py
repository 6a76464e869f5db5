"""The plain values that one stage hands to the next."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def plain_data(cls: type[T]) -> type[T]:
    """Make a dataclass that equals only itself, and that mypy keeps from being changed.

    A frozen dataclass takes five times as long to define, and a job loads more than a hundred of these.
    """
    cls.__doc__ = cls.__doc__ or cls.__name__  # or else `dataclass` works one out from the fields
    return dataclass(eq=False, repr=False)(cls)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def plain_value(cls: type[T]) -> type[T]:
    """Make the same of a class whose instances are equal if their fields are."""
    cls.__doc__ = cls.__doc__ or cls.__name__
    return dataclass(unsafe_hash=True, repr=False)(cls)
