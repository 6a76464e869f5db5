"""Fuzzing the content reader, and all the kernels behind it: the seeds, how they change, and what must hold.

An input is a byte that chooses the page's resources, a byte that chooses the work, and the page's content.
In that, `@300 ... @` stands for 300 copies of what lies between.
Each byte after a `~`, but for spaces, stands for one change that leaves the syntax whole, as few changes of bytes do.
"""

import logging
import random
import re
import sys
import traceback
from contextlib import contextmanager
from functools import cache

import pikepdf
from pikepdf import Dictionary, Name

import psparams
from support.fonts import font_of_kind
from support.pages import LABEL
from support.random_pages import as_pdf, random_page
from vectortrap import LimitError, Limits
from vectortrap.ink.known import NOTHING_KNOWN
from vectortrap.ink.rgb import Press
from vectortrap.limits import timed_page
from vectortrap.preflighting.page import check_page
from vectortrap.run.worker import PageWorker, Settings

#: Deep stacks are refused, or they would take most of the time.
LIMITS = Limits(max_objects=120, max_dashes=500, max_page_seconds=120)
_RANDOM_PAGES = 48
_COPIES = re.compile(rb"@(\d{1,3}) ([^@]*)@")
_LONGEST_CONTENT = 12_000
_MOST_CHANGES = 12
_NUMBER = re.compile(rb"(?<![\w/@.])-?[\d.]+")
_EXTREMES = [b"0", b"-1", b"0.0005", b"0.0000001", b"0.%b1" % (b"0" * 40), b"99999", b"2147483648", b"-9999999999999"]
_EXTREMES += [b"9" * 18, b"1%b." % (b"0" * 40), b"1%b." % (b"0" * 200), b"-1%b." % (b"0" * 310)]
_PHRASES = [
    b"1 0 0 0 k 0 0 90 90 re f",
    b"q 2 0 1 2 5 5 cm 0 0 1 0 K 3 w 1 J 2 j [4 2] 1 d 5 5 m 9 30 20 30 30 9 c h S Q",
    b"0 1 0 0 k @300 9 9 m 40 12 l 20 40 l h @ f*",
    b"0 0 1 0 K 2 w 5 5 m @200 30 9 l 30 30 l 30.01 9 l 5 5 l @ B",
    b"@200 1 0 0 1 0.0001 0 cm 9 9 m 40 12 l 20 40 l W n @",
    b"0 1 0 0 k BT /Ell 20 Tf 2 Tr 9 9 Td [(L) 5 (LL)] TJ 7 Tr (L) Tj ET",
    b"1 0 0 0 k BT /Live 12 Tf 1 0 0.2 1 9 20 Tm (abc) Tj ET",
    b"q 9 0 0 9 5 5 cm BI /W 2 /H 1 /BPC 8 /CS /CMYK /F /AHx ID ff00ff0000ff00ff> EI Q",
    b"q 20 0 0 20 9 9 cm BI /W 8 /H 2 /IM true /F [/AHx /LZW] ID 80 0b 60 50 22 0c 0c 85 01> EI Q",
    b"0 0 0 1 k @30 1 0 0 1 1.2 0 cm 5 5 0.5 20 re f @",
]
#: A place may be left out because a limit has held, or because the file is at fault.
_GOOD_REASONS = re.compile("--max-memory-mb|its content is damaged|an image cannot be decoded")


@cache
def _pages():
    """Each with its document, which has to stay open."""
    label = pikepdf.open(LABEL)
    made = as_pdf([random_page(seed) for seed in range(_RANDOM_PAGES)])
    pages = [(pdf, index) for pdf in (label, made) for index in range(len(pdf.pages))]
    for pdf in (label, made):
        fonts = {
            "/Ell": font_of_kind(pdf, "TrueType")[0],
            "/Live": Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica),
        }
        for page in pdf.pages:
            page.Resources.Font = Dictionary({**page.Resources.get("/Font", {}), **fonts})
    return [(pdf, index, pdf.pages[index].Contents.read_bytes()) for pdf, index in pages]


@cache
def _setups():
    white = {"AddedPlates": [{"Ink": "Underprint", "Choke": 0.5}]}
    plain, flexo = psparams.Setup(), psparams.preset("flexo")
    return [plain, flexo, flexo.with_values(white), plain.with_values({"TrapWidth": 2, "ImageInternalTrapping": True})]


def seeds():
    own = [bytes([number, number]) + content for number, (_, _, content) in enumerate(_pages())]
    own += [bytes([1, number]) + _PHRASES[0] + b" " + phrase for number, phrase in enumerate(_PHRASES)]
    # With as much room for changes as there is content, half of a fuzzer's bytes fall there.
    return [seed + b"~" + b" " * len(seed) for seed in own if len(seed) < 1500]


def _changed(data, chance):
    head, content = data[:2], data[2:]
    numbers, words = list(_NUMBER.finditer(content)), content.split(b" ")
    at = chance.randrange(len(words) + 1)
    kind = chance.choice(["extreme", "extreme", "copy", "nudge", "phrase", "repeat", "work"])
    if kind == "work":
        return head[:1] + chance.randbytes(1) + content
    if kind == "phrase" or not numbers:
        return head + b" ".join([*words[:at], chance.choice(_PHRASES), *words[at:]])
    if kind == "repeat":
        end = at + chance.randrange(1, 30)
        return head + b" ".join([*words[:at], b"@%d" % chance.choice([2, 30, 300]), *words[at:end], b"@", *words[end:]])
    number = chance.choice(numbers)
    choices = {"extreme": chance.choice(_EXTREMES), "copy": chance.choice(numbers)[0], "nudge": number[0] + b"001"}
    return head + content[: number.start()] + choices[kind] + content[number.end() :]


def run(data):
    """Trap or preflight the page. It may be refused for its size, but no part of it may fail, or take for ever."""
    data, _, changes = data.partition(b"~")
    if len(data) < 2:
        return
    for change in changes.replace(b" ", b"")[:_MOST_CHANGES]:
        data = _changed(data, random.Random(bytes([change]) + data))
    pdf, index, _ = _pages()[data[0] % len(_pages())]
    content = _COPIES.sub(lambda copies: copies[2] * int(copies[1]), data[2:])
    pdf.pages[index].Contents.write(content[:_LONGEST_CONTENT])
    work = data[1] % (len(_setups()) + 1)
    try:
        with _no_fault_in_a_kernel():
            if work < len(_setups()):
                _trap(pdf, index, _setups()[work])
            else:
                _preflight(pdf, index)
    except LimitError as refusal:
        if "--max-page-seconds" in str(refusal):
            raise


def _trap(pdf, index, setup):
    skipped = PageWorker(pdf, Settings(setup, Press(), LIMITS)).result(index).page.result.skipped
    failures = {each.reason for each in skipped if re.search("could not be (processed|trapped)", each.reason)}
    assert all(map(_GOOD_REASONS.search, failures)), failures


def _preflight(pdf, index):
    setup = psparams.preset("flexo")
    with timed_page(LIMITS):
        try:
            content = PageWorker(pdf, Settings(setup, Press(), LIMITS)).content(index)
        except ValueError as fault:
            assert _GOOD_REASONS.search(str(fault)), fault
            return
        check_page(content, content.box, NOTHING_KNOWN, setup, 0, 1)


@contextmanager
def _no_fault_in_a_kernel():
    """The engine goes on after most faults, and only logs them. Some kernels cannot even raise one."""
    faults = []

    class Noting(logging.Handler):
        def emit(self, record):
            fault = record.exc_info[1] if record.exc_info else None
            if isinstance(fault, IndexError) and "kernels" in traceback.extract_tb(fault.__traceback__)[-1].filename:
                faults.append(fault)

    log, handler = logging.getLogger("vectortrap.errors"), Noting()
    level, hook = log.level, sys.unraisablehook
    log.setLevel(logging.DEBUG)
    log.addHandler(handler)
    sys.unraisablehook = lambda unraisable: faults.append(unraisable.exc_value)
    try:
        yield
    finally:
        sys.unraisablehook = hook
        log.removeHandler(handler)
        log.setLevel(level)
    if faults:
        raise faults[0]
