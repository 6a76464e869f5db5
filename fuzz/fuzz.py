"""Fuzz a reader with atheris. A clear refusal is fine; any other exception, or a hang, is a finding.

Usage: python fuzz/fuzz.py content|function|parameters [a folder to keep inputs in] [libFuzzer options]

For `content`, run it with scripts/checked in place of python, so that the kernels check their indices.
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

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

with atheris.instrument_imports(include=["psparams", "vectortrap.read", "vectortrap.ink", "vectortrap.geometry"]):
    from support import fuzzing

    import psparams
    import psparams.formats.jdf
    import psparams.formats.plain
    import psparams.postscript.reader
    from vectortrap import LimitError, Limits
    from vectortrap.ink.functions import read_function

LIMITS = Limits(max_objects=2000, max_dashes=500)
ZONED = psparams.validate("<< /InkPairs [<< /Inks [/A /B] >>] >> settrapparams 0 0 9 0 90 arc settrapzone").setup
SEEDS = {
    "content": fuzzing.seeds(),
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
    target = {"content": fuzzing.run, "function": function, "parameters": parameters}[sys.argv[1]]
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS[sys.argv[1]]):
            Path(corpus, str(number)).write_bytes(seed)
        timeout = 2 * fuzzing.LIMITS.max_page_seconds if target is fuzzing.run else 20
        arguments = [sys.argv[0], f"-timeout={timeout}", "-max_len=3000", "-detect_leaks=0", *sys.argv[2:], corpus]
        atheris.Setup(arguments, target)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
