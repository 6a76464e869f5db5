"""Keep what the installed release writes, so that every later one is tested against it.

Usage: PYTHONPATH=tests python tests/released/freeze.py FOLDER
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pikepdf
from pikepdf import Dictionary, Name
from support import surface
from support.pages import C, M, Y, add_page, document, form, pair, spot

PARAMETERS = """<< /Trapping true /TrappingDetails << /Type 1001 /TrappingOrder [/Cyan (Lemon)]
  /ColorantDetails << (Lemon) << /NeutralDensity 0.2 /ColorantType /Opaque >> >> >> >> setpagedevice
<< /TrapWidth 2 /BlackWidth 1.5 /StepLimit 0.2 /SlidingTrapLimit 1 /TrapJoinStyle /Round /TrapWidthY 1
   /Keepaway /All /ColorantZoneDetails << /Yellow << /StepLimit 0.3 >> >>
   /InkPairs [ << /Inks [/Yellow /Magenta] /TrapWidth 0.5 /Spread /Yellow >> ] >> settrapparams
clippath settrapzone
<< /TrapWidth 4 >> settrapparams [[0 0]] settrapzonepages
0 0 moveto 100 0 lineto 100 30 lineto 0 30 lineto closepath settrapzone
"""
POSTSCRIPT_JOB = """%!PS-Adobe-3.0
<< /PageSize [100 100] >> setpagedevice
0 0 1 0 setcmykcolor 10 10 40 80 rectfill 1 0 0 0 setcmykcolor 50 10 40 80 rectfill showpage
"""
WIDE = ["--set", "TrapWidth=2"]


def write_jobs(folder):
    pdf = document(pair(Y, C), pair(spot("Lemon"), M))
    pdf.docinfo.Trapped = Name("/False")
    note = Dictionary(Subtype=Name.Stamp, F=4, Rect=[0, 0, 5, 5], AP=Dictionary(N=form(pdf, "")))
    pdf.save(folder / "whole-job.pdf", deterministic_id=True)
    pdf.pages[1].Annots = [note]
    pdf.save(folder / "job.pdf", deterministic_id=True)
    pdf = pikepdf.new()
    page = add_page(pdf, f"{pair(Y, C)} /Half gs 0 0 5 5 re f")
    page.Group = Dictionary(S=Name.Transparency, CS=Name.DeviceRGB)
    pdf.save(folder / "rgb-job.pdf", deterministic_id=True)
    (folder / "job.ps").write_text(POSTSCRIPT_JOB)
    (folder / "typed.ps").write_text(PARAMETERS)
    (folder / "typed.toml").write_text(
        "FormatVersion = 1\nTrapWidth = 2\n[ColorantZoneDetails.Cyan]\nStepLimit = 0.3\n"
    )
    (folder / "doubtful.ps").write_text("<< /TrapWidht 1 >> settrapparams\n")


def freeze(folder):
    def run(*arguments):
        return subprocess.run([sys.executable, "-m", "vectortrap", *arguments], cwd=folder, capture_output=True).stdout

    folder.mkdir()
    write_jobs(folder)
    run("trap", "whole-job.pdf", "-o", "trapped.pdf", *WIDE)
    run("trap", "whole-job.pdf", "-o", "trapnet.pdf", "--as", "trapnet", *WIDE)
    run("trap", "rgb-job.pdf", "-o", "wrapped.pdf", *WIDE)
    run("trap", "job.ps", "-o", "trapped.ps", *WIDE)
    for suffix in ("ps", "json", "jdf"):
        run("params", "typed.ps", "--to", suffix, "-o", f"parameters.{suffix}")
    names = ("typed.ps", "typed.toml", "parameters.ps", "parameters.json", "parameters.jdf")
    meanings = {name: json.loads(run("params", name, "--to", "json")) for name in names}
    (folder / "meanings.json").write_text(json.dumps(meanings, indent=1) + "\n")
    lines = {*surface.command_line(), *surface.python_names()}
    for name, arguments in surface.JSON_RUNS.items():
        lines.update(surface.shown_json_keys(name, json.loads(run(*arguments))))
    (folder / "report.json").write_bytes(run(*surface.JSON_RUNS["trap"]))
    (folder / "surface.txt").write_text("\n".join(sorted(lines)) + "\n")
    (folder / "scratch.pdf").unlink()
    shutil.rmtree(folder / "scratch")


if __name__ == "__main__":
    freeze(Path(sys.argv[1]))
