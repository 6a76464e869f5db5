"""Preflight: what no trap can cure on the stated press.

In: a page's marks, and the parameters. Out: findings. It looks up the colour at chosen points, and cuts no regions.
"""
