import re
import runpy
import shutil
from pathlib import Path

import pytest
from support.pages import LABEL, C, Y, document, pair

import psparams
import vectortrap
from vectortrap.ink.ramps import read_ramps

DOCS = Path(__file__).parents[1] / "docs"


def examples(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
    assert found
    return found


def test_the_table_of_keys_is_current():
    text = (DOCS / "parameters.md").read_text("utf-8")
    assert runpy.run_path(DOCS / "key_table.py")["with_table"](text) == text
    assert all(f"| {name} " in text for name in psparams.KEYS)


def test_the_parameter_examples_are_valid():
    assert [psparams.validate(code).diagnostics for code in examples("parameters.md", "postscript")] == [(), ()]
    assert psparams.validate(examples("packaging.md", "postscript")[0]).diagnostics == ()
    assert not any(psparams.validate(code, "edits.json").diagnostics for code in examples("parameters.md", "json"))
    assert read_ramps(examples("rgb.md", "json")[0].encode())["blue", "black"][0].tolist() == [1, 0.7, 0, 0]


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    document(pair(Y, C)).save("job.pdf")
    exec(examples("workflow.md", "python")[0], {})
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(80, rel=0.15)


@pytest.mark.parametrize("page", ["first-job.md", "packaging.md", "screen.md"])
def test_a_job_goes_as_told(cli, tmp_path, page):
    shutil.copytree(LABEL.parent, tmp_path, dirs_exist_ok=True)
    for session in examples(page, "console"):
        command, *shown = session.splitlines()
        done = cli(*command.split()[2:])
        has_findings = "preflight" in command
        assert (done.returncode, set(shown) - set(done.text.splitlines())) == (has_findings, set())


def test_the_architecture_names_every_folder():
    package = Path(vectortrap.__file__).parent
    named = set(re.findall(r"`(\w+)/`", (DOCS / "architecture.md").read_text("utf-8"))) - {"vectortrap"}
    assert named == {file.parent.name for file in package.glob("*/__init__.py")}


def test_links_lead_somewhere():
    for page in (DOCS.parent / "README.md", *DOCS.glob("*.md")):
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), (page, name)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [title.lower().replace(" ", "-") for title in titles], (page, anchor)


def test_no_folder_holds_more_than_twenty_modules():
    packages = [
        init.parent
        for name in ("vectortrap", "psparams", "raster_bridge")
        for init in (DOCS.parent / name).rglob("__init__.py")
    ]
    assert {folder.name for folder in packages if len(list(folder.glob("*.py"))) > 20} == set()
