"""The content stream interpreter. The operators register themselves with `handles`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

import pikepdf

from vectortrap.errors import contained
from vectortrap.geometry.affine import IDENTITY, Box, Matrix
from vectortrap.geometry.path import Path
from vectortrap.geometry.shape import Shape, box_shape
from vectortrap.ink.rgb import Intent
from vectortrap.ink.spaces import NO_DEFAULTS, Defaults, Space
from vectortrap.limits import check_time
from vectortrap.model.copies import Copy
from vectortrap.model.marks import Showing, Skipped, Unknown
from vectortrap.pdf.objects import entry, has_transparency
from vectortrap.read.canvas import Canvas
from vectortrap.read.layers import LayerUse
from vectortrap.read.library import Library
from vectortrap.read.operations import Operation, Operations
from vectortrap.read.outlined_type import OutlinedType
from vectortrap.read.state import Brush, State

Handler = Callable[["Interpreter", Sequence[Any]], None]
HANDLERS: dict[bytes, Handler] = {}
_IGNORED = {b"i", b"MP", b"DP", b"BX", b"EX", b"d0"}
_WORK_PER_OBJECT = 25
_STEPS_BETWEEN_CHECKS = 500


def handles(*operators: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        HANDLERS.update({operator.encode(): handler for operator in operators})
        return handler

    return register


class PageReading:
    """What all the streams of one page share."""

    def __init__(self, library: Library, page: Any, box: Box) -> None:
        self.library, self.limits, self.obj, self.box = library, library.limits, page, box
        self.canvas = Canvas(library.limits, len(library.layers.versions), library.spaces.separator.press.is_known)
        self.cache: dict[Any, Any] = {}
        self.open_streams: list[tuple[int, int]] = []
        self.work = 0
        self.copies: list[Copy] = []
        self.outlined_type = OutlinedType()

    @cached_property
    def has_transparency(self) -> bool:
        return has_transparency(self.obj)

    def operations(self, stream: Any) -> Operations:
        if (key := ("operations", stream.objgen)) not in self.cache:
            self.cache[key] = self.library.operations(stream)
        operations: Operations = self.cache[key]
        return operations

    def size_of(self, stream: Any) -> int:
        """In operators, with a form that it places counting as many."""
        return self.operations(stream).size + (self.forms_within(stream) - 1) * _WORK_PER_OBJECT

    def forms_within(self, stream: Any, depth: int = 0) -> int:
        """How many forms it expands to. Counting first refuses forms that double at each level without running them."""
        if (key := ("forms", stream.objgen)) not in self.cache:
            self.cache[key] = 1
            if depth < self.limits.max_nesting and entry(stream, "/Resources", "/XObject") is not None:
                placed = (
                    entry(stream, "/Resources", "/XObject", name) for name in self.operations(stream).placed_names
                )
                forms = (obj for obj in placed if isinstance(obj, pikepdf.Stream) and obj.get("/Subtype") == "/Form")
                self.cache[key] = 1 + sum(self.forms_within(form, depth + 1) for form in forms)
        return int(self.cache[key])


class Interpreter:
    """Runs one content stream."""

    def __init__(self, page: PageReading, state: State, resources: Any, outer: Interpreter | None = None) -> None:
        self.page, self.library, self.canvas = page, page.library, page.canvas
        self.state, self.resources, self.outer = state, resources, outer
        self.defaults: Defaults = self.library.spaces.defaults(resources, outer.defaults if outer else NO_DEFAULTS)
        self.initial = state.copy()
        self.saved: list[State] = []
        self.operator = b""
        self.path = Path()
        self.operations = Operations(())
        #: The brush that each colour operator has given, by all that bears on that.
        self.brushes: dict[Hashable, Brush] = {}
        self.pending_clip: bytes | None = None
        self.text_matrix: Matrix = IDENTITY
        self.line_matrix: Matrix = IDENTITY
        self.text_clip: list[Shape] = []
        self.in_text = False
        self.marked: list[tuple[Showing, LayerUse]] = []
        self.extra_restores = 0

    def resource(self, kind: str, name: Any) -> Any:
        """Files often leave a form's resources to the page, and RIPs put up with it."""
        found = entry(self.resources, kind, name)
        return self.outer.resource(kind, name) if found is None and self.outer else found

    def space(self, obj: Any) -> Space:
        """A colour space, given in full or by its name."""
        named = self.resource("/ColorSpace", obj) if isinstance(obj, pikepdf.Name) else None
        return self.library.spaces.read(obj if named is None else named, self.resources, self.defaults)

    def rendered(self, space: Space, intent: Intent | None = None) -> Space:
        """The space as it paints now: under the rendering intent, or inside a soft mask as its lightness."""
        if space.to_srgb is None and not (self.canvas.in_mask and space.look):
            return space
        key = ("space", space, None if self.canvas.in_mask else intent or self.state.intent)
        if key not in self.page.cache:
            self.page.cache[key] = replace(space, tints=space.under(key[2])) if key[2] else space.in_mask()
        rendered: Space = self.page.cache[key]
        return rendered

    def run(self, operations: Operations) -> None:
        if operations.fault:
            self.skip(f"the content is damaged: {operations.fault}")
        self.operations = operations
        for first in range(0, len(operations.steps), _STEPS_BETWEEN_CHECKS):
            check_time()
            self._execute(operations.steps[first : first + _STEPS_BETWEEN_CHECKS])
        if operations.cut_short:
            unknown, state = Unknown("damaged content may paint here"), self.initial
            self.canvas.add(box_shape(state.clip.box), unknown, state, Brush(), "fill")

    def _execute(self, steps: Sequence[Operation]) -> None:
        for operator, operands in steps:
            self.operator, handler = operator, HANDLERS.get(operator)
            try:
                if handler:
                    handler(self, operands)
                elif operator not in _IGNORED:
                    self.canvas.warnings[f"the unknown operator {operator[:20].decode('latin-1')!r} is ignored"] = None
            except Exception as fault:
                self.skip(f"the operator {operator.decode()} failed: {contained(fault)}")

    def skip(self, reason: str) -> None:
        if not self.canvas.hidden:
            self.canvas.skipped.append(Skipped(self.state.clip.box, reason))

    def run_stream(self, stream: Any, state: State, resources: Any = None) -> None:
        """Run a form, a pattern cell or a glyph procedure."""
        page = self.page
        if stream.objgen in page.open_streams:
            raise page.limits.refusal("max_nesting", "a form that contains itself")
        page.limits.check("max_nesting", len(page.open_streams) + 1, "the nesting of forms")
        operations = page.operations(stream)
        page.work += operations.size + _WORK_PER_OBJECT
        page.limits.check(
            "max_objects", max(page.work / _WORK_PER_OBJECT, page.forms_within(stream)), "the number of objects"
        )
        inner = Interpreter(page, state, stream.get("/Resources", resources), self)
        page.open_streams.append(stream.objgen)
        try:
            with self.layer_scope():
                inner.run(operations)
        finally:
            page.open_streams.pop()

    @contextmanager
    def layer_scope(self) -> Iterator[None]:
        outer = self.canvas.showing, self.canvas.use
        try:
            yield
        finally:
            self.canvas.showing, self.canvas.use = outer
