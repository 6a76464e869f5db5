"""The proof goes to the customer, and so shows no hidden layer and none of the shop's folders."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.pages import C, Y, add_page, pair, separation

import vectortrap

HIDE = {"hide_layers": ["Internal notes"]}


def write_job(path, remark, ink, is_marked_as_not_printing=False):
    pdf = pikepdf.new()
    layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Internal notes"))
    pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(ON=[layer]))
    if is_marked_as_not_printing:
        layer.Usage = Dictionary(Print=Dictionary(PrintState=Name.OFF))
        pdf.Root.OCProperties.D.AS = [Dictionary(Event=Name.Print, Category=[Name.Print], OCGs=[layer])]
    content = f"{pair(Y, C)} /OC /Notes BDC /Pen cs 1 scn {remark} re f EMC"
    add_page(pdf, content, Properties={"Notes": layer}, ColorSpace={"Pen": separation(ink, [0, 1, 1, 0])})
    pdf.save(path)


def hidden_while_trapping(job):
    vectortrap.trap(job, trapped := job.with_name("out.pdf"), **HIDE)
    return [trapped]


def hidden_in_an_earlier_run(job):
    [trapped] = hidden_while_trapping(job)
    vectortrap.trap(trapped, trapped)
    return [trapped]


def left_out_of_postscript(job):
    vectortrap.trap(job, trapped := job.with_name("out.ps"), **HIDE)
    return [trapped]


def not_trapped(_job):
    return []


@pytest.mark.parametrize("trap", [hidden_while_trapping, hidden_in_an_earlier_run, left_out_of_postscript, not_trapped])
def test_jobs_that_differ_only_in_a_hidden_layer_and_their_folder_have_one_proof(cli, tmp_path, trap):
    proofs = []
    for folder, remark, ink in (("rush", "20 20 50 9", "Margin"), ("unpaid", "30 60 9 20", "Debtor")):
        (tmp_path / folder).mkdir()
        write_job(job := tmp_path / folder / "job.pdf", remark, ink, is_marked_as_not_printing=trap is not_trapped)
        done = cli("proof", job, *trap(job), "--dpi", 72, "-o", "proof.html")
        assert done.returncode == 0 and "The traps damage" not in done.text
        proofs.append((tmp_path / "proof.html").read_text())
    assert proofs[0] == proofs[1]
    assert "job.pdf" in proofs[0] and "Internal notes" not in proofs[0]
