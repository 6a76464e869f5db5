"""All that is known of particular RIPs, and the running of them.

In: the marks that show at one place. Out: the inks that a RIP may print against ISO 32000 there.

`quirks` has the table, by RIP and version, and `artwork` finds each row's artwork. `degrees` has the cases in which
RIPs differ only by degree. `layers` and `operands` say how they read those.
"""
