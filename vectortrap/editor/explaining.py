"""What the editor says of a place on an edge."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.editor.inspecting.pairs import Spot
from vectortrap.editor.inspecting.precedence import who_wins
from vectortrap.editor.page import OpenPage
from vectortrap.editor.ticket import Ticket
from vectortrap.geometry import affine
from vectortrap.geometry.tolerances import SAME_PLACE
from vectortrap.model.account import Pieces
from vectortrap.rules.question import Question
from vectortrap.rules.reasons import Verdict
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.account.pieces import sides_as_decided
from vectortrap.viewer.plain_words import without_options

_NOT_ON_RECORD = "That is what the rules ask for. What is drawn just here is not on record, so look at the plates."


def got_at(page: OpenPage, ticket: Ticket, spot: Spot) -> Pieces | None:
    return page.trapped(ticket).account.at(spot, page.patterns_at(ticket, spot.point.x, spot.point.y))


def verdict_at(page: OpenPage, ticket: Ticket, spot: Spot) -> Verdict:
    first, second = spot.boundary.colours
    if unknown := first.unknown or second.unknown:
        return Verdict(f"Left alone: {without_options(unknown)}.")
    job, params = page.setup(ticket).params, page.trapped(ticket).params_at(spot.point.x, spot.point.y)
    if params is None:
        return Verdict("No trap: this place lies in none of the zones, and no edit changes that.")
    rules = spot.boundary.rules.with_params(params)
    if params.enabled:
        verdict = _by_the_account(page, ticket, spot, rules)
    else:
        verdict = Verdict(f"No trap: trapping is switched off {'in this zone' if job.enabled else 'for the job'}.")
    return replace(verdict, sentence=" ".join([without_options(verdict.sentence), *who_wins(spot, rules, params, job)]))


def _by_the_account(page: OpenPage, ticket: Ticket, spot: Spot, rules: Rulebook) -> Verdict:
    """The account leaves out artwork that was seen at once to need nothing, and what could not be followed."""
    colours, along = spot.boundary.colours, rules.edits_along(np.array([spot.point, spot.point]))
    if got := got_at(page, ticket, spot):
        return rules.explain(*colours, got, along)
    tints, roles = spot.boundary.tints[spot.piece], spot.boundary.roles[spot.piece].tolist()
    decision = rules.decide(Question.on_both_sides(colours, tints, roles, along))
    asked = Pieces.joined(sides_as_decided(colours, decision, tints, roles, rules.plates))
    verdict = rules.explain(*colours, asked, along)
    if verdict.kind or decision.is_unsettled.any():
        for skipped in page.trapped(ticket).traps.result.skipped:
            if affine.holds(affine.padded(skipped.box, SAME_PLACE), spot.point.bounds):
                return Verdict(f"Left alone: {skipped.reason}.")
    return replace(verdict, sentence=f"{verdict.sentence} {_NOT_ON_RECORD}") if verdict.kind else verdict
