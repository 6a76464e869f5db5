"""Whatever writes a PDF keeps its passwords and its permissions."""

import io
import json
import os

import pikepdf
import pytest
from support.editing import opened
from support.pages import ACROSS, SPREAD, C, Y, document, pair
from support.plates import Plates

import vectortrap
from vectortrap.workflow.cups import filtered

CIPHERS = {
    "RC4-40": {"R": 2, "aes": False, "metadata": False},
    "RC4-128": {"R": 3, "aes": False, "metadata": False},
    "AES-128": {"R": 4},
    "AES-256": {"R": 6},
}
NO_COPYING = pikepdf.Permissions(extract=False, modify_other=False)
WIDE = {"TrapWidth": 2}
#: Its RGB is a finding of preflight, and a reason to convert.
ARTWORK = f"{pair(Y, C)} 1 0 0 rg 0 95 5 5 re f"


def locked(path, user="", cipher="AES-256"):
    encryption = pikepdf.Encryption(owner="owner", user=user, allow=NO_COPYING, **CIPHERS[cipher])
    document(ARTWORK).save(path, encryption=encryption)
    return path


def protection(path):
    """The dictionary holds the permissions, and both passwords in their hashed form."""
    with pikepdf.open(path, password="owner") as pdf:
        assert pdf.owner_password_matched and not pdf.allow.extract
        return pdf.trailer.Encrypt.unparse(resolved=True)


def is_trapped(path):
    pikepdf.open(path, password="owner").save(plain := path.with_name("seen.pdf"))
    return Plates(plain).row(*ACROSS) == SPREAD


@pytest.mark.parametrize("cipher", CIPHERS)
@pytest.mark.parametrize(("user", "given"), [("", None), ("größe", "größe"), ("user", "owner")])
def test_trap_untrap_and_preflight_keep_it(tmp_path, cipher, user, given):
    job, out = locked(tmp_path / "job.pdf", user, cipher), tmp_path / "out.pdf"
    assert vectortrap.trap(job, out, WIDE, password=given, convert_rgb=True).traps
    assert vectortrap.untrap(out, tmp_path / "back.pdf", password=given) == 1
    assert vectortrap.preflight(job, comments=tmp_path / "notes.pdf", password=given).findings
    assert {protection(tmp_path / name) for name in ("out.pdf", "back.pdf", "notes.pdf")} == {protection(job)}
    versions = {pikepdf.open(each, password="owner").pdf_version for each in (job, tmp_path / "back.pdf")}
    assert len(versions) == 1


@pytest.mark.parametrize("cipher", CIPHERS)
def test_a_rip_prints_the_traps_straight_from_the_encrypted_file(tmp_path, cipher):
    vectortrap.trap(locked(tmp_path / "job.pdf", cipher=cipher), tmp_path / "out.pdf", WIDE)
    plates = Plates(tmp_path / "out.pdf", flags=["-dPDFSTOPONERROR"])
    assert (plates.row(*ACROSS), plates.complaints) == (SPREAD, b"")


@pytest.mark.parametrize(
    ("cipher", "usual", "odd"),
    [("RC4-128", b"%PDF-1.4", b"%PDF-1.3"), ("AES-128", b"/Length 128 /O", b"            /O")],
    ids=["too old a header", "no key length"],
)
def test_it_is_kept_however_it_is_stated(tmp_path, cipher, usual, odd):
    job = locked(tmp_path / "job.pdf", cipher=cipher)
    wanted = protection(job)
    assert usual in job.read_bytes()
    job.write_bytes(job.read_bytes().replace(usual, odd))
    vectortrap.trap(job, tmp_path / "out.pdf")
    vectortrap.untrap(tmp_path / "out.pdf", tmp_path / "back.pdf")
    assert protection(tmp_path / "back.pdf") == wanted


def test_repair_and_the_proof_work_under_a_password(cli, tmp_path):
    job, out = locked(tmp_path / "job.pdf", "user"), tmp_path / "out.pdf"
    assert vectortrap.trap(job, out, WIDE, password="user", convert_rgb=True, repair=True).verified
    assert protection(out) == protection(job) and is_trapped(out)
    done = cli("proof", job, out, "--password", "user", "--dpi", 100, "--json", "-o", "proof.html")
    figures = json.loads(done.stdout)
    assert (figures["before"]["gap_count"], figures["after"]["gap_count"], figures["damaged"]) == (1, 0, False)
    assert "proof.html is not encrypted" in done.text


@pytest.mark.parametrize("command", ["trap", "untrap", "preflight"])
def test_an_option_removes_it_and_says_so(cli, tmp_path, command):
    done = cli(command, locked(tmp_path / "job.pdf", "user"), "-o", "out.pdf", "--password=user", "--remove-encryption")
    assert "encryption and permissions are removed" in done.text
    assert not pikepdf.open(tmp_path / "out.pdf").is_encrypted


def test_removing_it_in_place_keeps_the_original(tmp_path):
    job = locked(tmp_path / "job.pdf")
    original = job.read_bytes()
    vectortrap.trap(job, job, remove_encryption=True)
    assert (tmp_path / "job.original.pdf").read_bytes() == original


def test_postscript_is_written_only_if_it_may_be_removed(tmp_path):
    job = locked(tmp_path / "job.pdf")
    with pytest.raises(vectortrap.OptionError, match="--remove-encryption"):
        vectortrap.trap(job, tmp_path / "out.ps")
    assert os.listdir(tmp_path) == ["job.pdf"]
    vectortrap.trap(job, tmp_path / "out.ps", WIDE, remove_encryption=True)
    assert Plates(tmp_path / "out.ps").row(*ACROSS) == SPREAD


def test_a_hot_folder_keeps_it_and_publishes_a_job_once(cli, tmp_path):
    job, inbox = locked(tmp_path / "job.pdf", "user"), tmp_path / "in"
    for attempt in ("first", "again"):
        (inbox / ".working" / attempt).mkdir(parents=True)
        (inbox / ".working" / attempt / "job.pdf").write_bytes(job.read_bytes())
    (inbox / ".working" / "other").mkdir()
    other = locked(inbox / ".working" / "other" / "job.pdf", "user", "AES-128")
    wanted = {"job.pdf": protection(job), "job-2.pdf": protection(other)}
    assert cli("watch", inbox, "out", "--once", "--password", "user").returncode == 0
    assert {file.name: protection(file) for file in (tmp_path / "out").iterdir()} == wanted


def test_the_print_filter_keeps_it_with_the_comments_of_earlier_filters(tmp_path):
    job = locked(tmp_path / "job.pdf")
    comments = b"%%PDFTOPDFNumCopies : 2\n"
    header, binary_mark, rest = job.read_bytes().split(b"\n", 2)
    spooled = b"\n".join((header, binary_mark, comments + rest))
    (out := tmp_path / "out.pdf").write_bytes(filtered(spooled, "TrapWidth=2"))
    assert comments in out.read_bytes() and protection(out) == protection(job) and is_trapped(out)
    assert not pikepdf.open(io.BytesIO(filtered(spooled, "TrapRemoveEncryption"))).is_encrypted


def test_the_editors_export_keeps_it(tmp_path):
    job = locked(tmp_path / "job.pdf")
    opened(job).export()
    assert protection(tmp_path / "job-trapped.pdf") == protection(job)
