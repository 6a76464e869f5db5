"""Fuzz a reader with atheris. A clear refusal is fine; any other exception, or a hang, is a finding.

Usage: python fuzz/fuzz.py content|function|parameters [libFuzzer options, such as -max_total_time=600]
"""

from __future__ import annotations

import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris
import numpy as np
import pikepdf
from pikepdf import Dictionary, Name

with atheris.instrument_imports(include=["psparams", "vectortrap.read", "vectortrap.ink", "vectortrap.geometry"]):
    import psparams
    import psparams.formats.jdf
    import psparams.formats.plain
    import psparams.postscript.reader
    from vectortrap import LimitError, Limits
    from vectortrap.ink.functions import read_function
    from vectortrap.ink.rgb import Press
    from vectortrap.plan.page import trap_page
    from vectortrap.read.library import Library
    from vectortrap.read.page import read_page
    from vectortrap.write.drawing import PaintingOptions
    from vectortrap.write.pen import draw

LIMITS = Limits(max_objects=2000, max_dashes=500)
LABEL = pikepdf.open(Path(__file__).parents[1] / "fixtures" / "label.pdf")
ZONED = psparams.validate("<< /InkPairs [<< /Inks [/A /B] >>] >> settrapparams 0 0 9 0 90 arc settrapzone").setup
SEEDS = {
    "content": [
        b"1 0 0 0 k 0 0 90 90 re f q 2 0 1 2 5 5 cm 0 0 1 0 K 3 w 1 J 2 j [4 2] 1 d 5 5 m 9 30 20 30 30 9 c h S Q",
        b"/Leaf cs .5 scn 9 9 50 50 re W* b* /Overprint gs 0 1 0 rg BT /Bold 20 Tf 2 Tr 9 9 Td [(a) 5 (b)] TJ ET",
        b"0 1 0 0 k 0 0 50 50 re f /OC /L BDC 9 0 0 9 5 5 cm"
        b" BI /W 2 /H 1 /BPC 8 /CS /CMYK /F /AHx ID ff00ff0000ff00ff> EI EMC",
    ],
    "function": [
        b"<< /FunctionType 4 /Domain [0 1] /Range [0 1 0 1] >>|{dup .5 gt {1 exch sub} {2 mul} ifelse 1 copy 2 1 roll}",
        b"<< /FunctionType 0 /Domain [0 1] /Range [0 1] /Size [3] /BitsPerSample 12 /Encode [0 2] >>|abcdef",
        b"<< /FunctionType 3 /Domain [0 1] /Bounds [] /Encode [0 1]"
        b" /Functions [<< /FunctionType 2 /Domain [0 1] /N 2 >>] >>|",
    ],
    "parameters": [
        *(psparams.dumps(ZONED, to).encode() for to in ("ps", "json", "jdf")),
        b"/a { 3 dict begin /TrapWidth 1 2 div def currentdict end } bind def"
        b" save a settrapparams restore 1 1 3 {pop} for",
    ],
}


def content(data: bytes) -> None:
    page = LABEL.pages[0].obj
    page.Contents.write(data)
    with suppress(LimitError):
        traps = trap_page(read_page(Library(LABEL, Press(), LIMITS), page), psparams.Setup(), 0, 1)
        draw(traps.result, traps.box, PaintingOptions(traps.framing, traps.spots))
        failures = [each.reason for each in traps.result.skipped if "could not be processed" in each.reason]
        assert not failures, failures


def function(data: bytes) -> None:
    head, _, body = data.partition(b"|")
    try:
        entries = pikepdf.Object.parse(head)
    except Exception:  # not a PDF object, so never handed to the reader
        return
    if isinstance(entries, Dictionary) and Name.Length not in entries:
        with pikepdf.new() as pdf, suppress(ValueError, LimitError):
            outputs = read_function(pdf.make_stream(body, entries), LIMITS)(np.linspace(0, 1, 5)[:, None])
            assert outputs.ndim == 2 and len(outputs) == 5 and np.isfinite(outputs).all()


def parameters(data: bytes) -> None:
    result = psparams.validate(data)
    str(psparams.ParameterError(result.diagnostics))
    if result.valid:
        assert psparams.validate(psparams.dumps(result.setup, "json")).setup == result.setup


def main() -> None:
    warnings.simplefilter("error", RuntimeWarning)
    target = {"content": content, "function": function, "parameters": parameters}[sys.argv[1]]
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS[sys.argv[1]]):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([sys.argv[0], corpus, "-timeout=20", "-max_len=3000", *sys.argv[2:]], target)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
