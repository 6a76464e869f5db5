"""The quick reader of content streams, against pikepdf's parser and the operators' own handlers."""

import pikepdf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vectortrap.geometry.path import Path
from vectortrap.kernels.content_words import WHOLE_PATH, ContentWords
from vectortrap.read import painting  # noqa: F401  (it registers the handlers of paths)
from vectortrap.read.interpreter import HANDLERS
from vectortrap.read.operations import operations_of

OPERANDS = {"m": 2, "l": 2, "c": 6, "v": 4, "y": 4, "h": 0, "re": 4, "f": 0, "cm": 6, "k": 4, "b*": 0}
NUMBERS = st.one_of(
    st.integers(-999, 999).map(str),
    st.decimals(-999, 999, places=5).map(str),
    st.sampled_from([".5", "-.25", "4.", "+17", "-0", "0.12345678901234567890"]),
)
OTHERS = [r"(a \) 0 0 m (b) %) Tj", "[(a) 3 <41 42>] TJ", "/P <</A [1 true] /B (>>)>> BDC", "/F1 9 Tf", "% 1 1 l\n q"]
SPACES = st.sampled_from([" ", "\n", "\r\n", "\t ", "\0"])


@st.composite
def streams(draw):
    words = []
    for operator in draw(st.lists(st.sampled_from([*OPERANDS, *"mllc", *OTHERS]), max_size=14)):
        count = OPERANDS.get(operator, 0) + (operator in OPERANDS and draw(st.integers(0, 12)) == 0)
        words += [*(draw(NUMBERS) for _ in range(count)), operator]
    return "".join(word + draw(SPACES) for word in words).encode()


def parsed(data):
    with pikepdf.new() as pdf:
        return operations_of(pikepdf.parse_content_stream(pdf.make_stream(data)))


class Recorder:
    """Runs the operators that build paths, and notes every other one with the path as it then stands."""

    def __init__(self, steps):
        self.path, self.notes = Path(), []
        for self.operator, operands in steps:
            if self.operator in (b"m", b"l", b"c", b"v", b"y", b"h", b"re", WHOLE_PATH):
                try:
                    HANDLERS[self.operator](self, operands)
                except ValueError:
                    self.notes.append("fault")
            else:
                values = [each.unparse() if isinstance(each, pikepdf.Object) else float(each) for each in operands]
                self.notes.append((self.operator, values, len(self.path.verbs)))


@given(streams())
def test_the_quick_reader_gives_what_pikepdf_does(data):
    words = ContentWords(data)
    assert words.read(1000)
    others = iter(parsed(b"\n".join(words.others)))
    quick, slow = Recorder([step or next(others) for step in words.steps]), Recorder(parsed(data))
    assert (quick.notes, quick.path.verbs, quick.path.numbers) == (slow.notes, slow.path.verbs, slow.path.numbers)


@pytest.mark.parametrize("data", [b"(open Tj", b"(open\\", b"] TJ", b"[1 2", b"1 2", b"{ } q", b"BI ID x EI", b"<41"])
def test_damage_and_inline_images_are_left_to_the_full_parser(data):
    assert not ContentWords(data).read(1000)


@given(st.binary(max_size=60))
def test_reading_stops_at_the_limit_on_words(data):
    words = ContentWords(data + b" q" * 10)
    assert not words.read(5) or words.words <= 5
    assert words.words <= 6
