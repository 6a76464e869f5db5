"""What every rewriting of a content stream needs: its resources, and a chance to set a state before each painting."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pikepdf import ContentStreamInstruction, Dictionary, Name, Operator

from vectortrap.pdf.objects import entry, is_dictionary
from vectortrap.read.library import Library

_PATH_BUILDERS = {"m", "l", "c", "v", "y", "h", "re", "W", "W*"}
FILLERS, STROKERS = {"f", "F", "f*", "B", "B*", "b", "b*"}, {"S", "s", "B", "B*", "b", "b*"}
TEXT_SHOWERS = {"Tj", "TJ", "'", '"'}


def instruction_of(operands: Sequence[Any], operator: str, stroking: bool = False) -> Any:
    return ContentStreamInstruction(list(operands), Operator(operator.upper() if stroking else operator))


class ContentRewriter(ABC):
    """`scopes` are the stream's resources, then those of whatever it is placed in."""

    def __init__(self, library: Library, scopes: list[Any]) -> None:
        self.library, self.scopes, self.changed = library, scopes, False

    def rewritten(self, instructions: Sequence[Any]) -> Iterator[Any]:
        path: list[Any] = []
        for instruction in instructions:
            word = instruction.operator.unparse().decode("latin-1")
            if word in _PATH_BUILDERS:  # held back, since no state can be set in the middle of a path
                path.append(instruction)
                continue
            yield from self._before(word, instruction, path)
            yield from path
            yield from self._replaced(word, instruction)
            path = []
        yield from path

    @abstractmethod
    def _before(self, word: str, instruction: Any, path: list[Any]) -> Iterator[Any]:
        """Give what has to be set before an instruction, and before the `path` that it may paint."""

    @abstractmethod
    def _replaced(self, word: str, instruction: Any) -> Iterator[Any]:
        """Give what takes an instruction's place."""

    def _resource(self, kind: str, name: Any) -> Any:
        return next((obj for scope in self.scopes if (obj := entry(scope, kind, name)) is not None), None)

    def _added(self, kind: str, name: str, obj: Any) -> Any:
        if entry(self.scopes[0], kind) is None:
            self.scopes[0][kind] = Dictionary()
        self.scopes[0][kind][name], self.changed = obj, True
        return Name(name)

    def _name_of_variant(self, kind: str, name: Any, variant_of: Callable[[Any], Any]) -> Any:
        """Have a resource rewritten, and give the name under which the result is found."""
        holder = next((scope[kind] for scope in self.scopes if is_dictionary(entry(scope, kind, name))), None)
        if holder is None:
            return name
        if not holder[name].is_indirect:
            holder[name] = self.library.pdf.make_indirect(holder[name])
        result = variant_of(holder[name])
        if result.objgen == holder[name].objgen:
            return name
        return self._name_for(kind, result)

    def _name_for(self, kind: str, obj: Any) -> Any:
        """Put an indirect object among the resources, and give its name there."""
        # An earlier rewriting of the file may have taken the name for another object.
        new = f"/Converted{obj.objgen[0]}"
        while (taken := entry(self.scopes[0], kind, new)) is not None and taken.objgen != obj.objgen:
            new += "x"
        return self._added(kind, new, obj)


def overprints_in(state: Any) -> tuple[Any, Any]:
    """Give what a graphics state dictionary says of overprint, for filling and for stroking. None changes nothing."""
    return state.get("/op", state.get("/OP")), state.get("/OP")
