"""A colour operator with too many numbers."""

from support.pages import ACROSS, SPREAD, C, pair


def test_it_is_read_as_rips_read_it_where_they_agree(shop):
    assert (shop.trap(pair("0 0 1 0 0 0 1 0 k", C)).row(*ACROSS), shop.report.trapped) == (SPREAD, True)


def test_its_edges_are_reported_where_they_do_not(shop):
    report = shop.run(pair("1 0 0 1 0 k", C))
    assert not report.trapped and "numbers" in report.untrapped[0].reason
