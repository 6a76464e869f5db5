"""The script, as it is installed, in a real Scribus. Only the answers to its dialogs are stood in for."""

import json
import os
import subprocess

import pikepdf
from support.plates import Plates

IN_SCRIBUS = """
import json, runpy, scribus
scribus.newDocument((100, 100), (0, 0, 0, 0), scribus.PORTRAIT, 1, scribus.UNIT_POINTS, scribus.PAGE_1, 0, 1)
for name, cmyk, left in (("Lemon <b>", (0, 0, 255, 0), 10), ("Navy", (255, 200, 0, 100), 50)):
    scribus.defineColorCMYK(name, *cmyk)
    scribus.setSpotColor(name, True)
    box = scribus.createRect(left, 10, 40, 80)
    scribus.setFillColor(name, box)
    scribus.setLineColor("None", box)
runs = [["litho", "Screen", "1 mm", "out"], ["flexo", "wide", "other"], ["flexo", "1", "out.pdf"], [""]]
answers, told = iter(sum(runs, [])), []
scribus.valueDialog = lambda *_: next(answers)
scribus.messageBox = lambda _, text, *buttons: told.append(text)
for _ in runs:
    runpy.run_path(SCRIPT, run_name="__main__")
json.dump(told, open(FOLDER + "/told.json", "w"))
"""


def test_scribus_exports_pdf_x_with_traps_on_its_spot_plates(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "settings"))
    monkeypatch.setenv("APPDATA", str(tmp_path / "settings"))
    assert [cli("install-scribus").returncode for _ in range(2)] == [0, 0]
    [script] = tmp_path.rglob("Export trapped PDF.py")
    assert (script.parents[1] / "prefs150.xml").read_text().count(script.as_posix()) == 1

    (tmp_path / "drive.py").write_text(f"SCRIPT, FOLDER = {str(script)!r}, {str(tmp_path)!r}\n{IN_SCRIBUS}")
    command = ["scribus", "--no-gui", "--no-splash", "--python-script", tmp_path / "drive.py"]
    subprocess.run(command, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"}, capture_output=True, timeout=120)
    summary, refusal, question = json.loads((tmp_path / "told.json").read_text())
    assert "Lemon &lt;b&gt; 100% spreads under Navy 100%" in summary and "marked as trapped" in summary
    assert "Nothing was written" in refusal and "TrapWidth" in refusal
    assert "Replace out.pdf?" in question
    [exported] = tmp_path.glob("*.pdf")
    assert Plates(exported).row(49, 52.5, 53.5) == ["Lemon <b>", "Lemon <b>Navy", "Navy"]
    with pikepdf.open(exported) as pdf:
        assert (pdf.docinfo.GTS_PDFXVersion, pdf.docinfo.Trapped) == ("PDF/X-4", "/True")
