"""Export trapped PDF: export the document as PDF/X-4, and have vectortrap trap it.

This runs in Scribus's own Python, which cannot import vectortrap. `vectortrap install-scribus` fills in the two values.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
from html import escape

import scribus

COMMAND: list[str] = []
#: Each preset's trap width, in points.
WIDTHS: dict[str, float] = {}

TITLE = "Export trapped PDF"
_PDF_X_4 = 10
_FOR_A_PRINTER = 1
#: A longer summary would not fit on the screen.
_MOST_LINES = 35


def tell(text: str, icon: int) -> None:
    """Scribus would take any markup in a name for its own, so all is escaped."""
    lines = text.strip().splitlines()
    if len(lines) > _MOST_LINES:
        lines = [*lines[: _MOST_LINES - 10], "…", *lines[-9:]]
    scribus.messageBox(TITLE, '<p style="white-space: pre-wrap">' + escape("\n".join(lines)) + "</p>", icon)


def ask_preset() -> str:
    """An empty answer cancels, here and below."""
    question = f"Preset: {', '.join(WIDTHS)}"
    answer = scribus.valueDialog(TITLE, question, next(iter(WIDTHS))).strip().lower()
    while answer and answer not in WIDTHS:
        answer = scribus.valueDialog(TITLE, f"There is no such preset. {question}", "").strip().lower()
    return str(answer)


def ask_width(preset: str) -> str:
    return str(scribus.valueDialog(TITLE, "Trap width, in pt, mm or in", f"{WIDTHS[preset]:g} pt").strip())


def ask_target() -> str:
    """Scribus 1.5's own dialog for saving takes only a file that is there already, so the name is typed."""
    stem = os.path.splitext(scribus.getDocName())[0] or "document"
    folder, name = os.path.split(os.path.join(os.path.expanduser("~"), stem))
    answer = scribus.valueDialog(TITLE, "Name of the PDF, in the document's folder", f"{name}-trapped.pdf").strip()
    if not answer:
        return ""
    target = os.path.join(folder, answer if answer.lower().endswith(".pdf") else f"{answer}.pdf")
    return target if not os.path.exists(target) or may_replace(target) else ""


def may_replace(path: str) -> bool:
    question = f"<p>Replace {escape(os.path.basename(path))}?</p>"
    answer = scribus.messageBox(TITLE, question, scribus.ICON_WARNING, scribus.BUTTON_YES, scribus.BUTTON_NO)
    return bool(answer == scribus.BUTTON_YES)


def export(path: str) -> None:
    """Marks, bleeds and the output profile are those of the document's last export."""
    pdf = scribus.PDFfile()
    pdf.file = path
    pdf.version = _PDF_X_4
    pdf.outdst = _FOR_A_PRINTER
    pdf.info = pdf.info or os.path.basename(scribus.getDocName()) or "Untitled"
    pdf.usespot = True
    pdf.isGrayscale = False
    pdf.encrypt = False
    pdf.pages = list(range(1, scribus.pageCount() + 1))
    pdf.save()


def trap(folder: str, name: str, target: str, preset: str, width: str) -> subprocess.CompletedProcess[str]:
    # Scribus may point these at its own Python.
    environment = {key: value for key, value in os.environ.items() if key not in ("PYTHONHOME", "PYTHONPATH")}
    return subprocess.run(
        [*COMMAND, "trap", "--preset", preset, "--set", f"TrapWidth={width}", "-o", target, "--", name],
        cwd=folder,
        env={**environment, "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def main() -> None:
    if not scribus.haveDoc():
        tell("Open a document first.", scribus.ICON_WARNING)
        return
    preset = ask_preset()
    width = preset and ask_width(preset)
    target = width and ask_target()
    if not target:
        return
    scribus.statusMessage("Exporting and trapping…")
    try:
        with tempfile.TemporaryDirectory() as folder:
            export(os.path.join(folder, "exported.pdf"))
            done = trap(folder, "exported.pdf", target, preset, width)
    except (OSError, SystemError, scribus.ScribusException) as fault:
        tell(f"Nothing was written: {fault}", scribus.ICON_WARNING)
    else:
        is_written = done.returncode == 0
        text = done.stdout + done.stderr if is_written else f"Nothing was written.\n{done.stderr}"
        tell(text, scribus.ICON_INFORMATION if is_written else scribus.ICON_WARNING)
    finally:
        scribus.statusMessage("")


if __name__ == "__main__":
    main()
