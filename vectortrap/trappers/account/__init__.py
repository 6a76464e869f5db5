"""Keep the account of what each edge has got.

In: a tile's decisions, and the widths that were really drawn. Out: its `Stretches`, each with the cause of any gap.
"""
