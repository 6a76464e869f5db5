"""Make a white underprint or a varnish from the artwork.

In: a page's marks, and the plate that the parameters ask for. Out: overprinting fills and images in that ink.
`coverage` says where the plate is needed, and `plate` draws it.
"""
