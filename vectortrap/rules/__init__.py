"""Make every decision: whether an edge is trapped, which way, how wide and in what colour.

In: the trap parameters, and the colours on the two sides of edges. Out: a `decision.Decision` for each edge.
Only this package reads the parameters. The other stages ask a `rulebook.Rulebook`, so a new key holds for all artwork.
"""
