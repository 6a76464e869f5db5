"""The loops that the engine spends its time in. Their source is Python, which Cython compiles when it is installed.

In: arrays of numbers. Out: arrays of numbers. A kernel knows nothing of marks, inks or rules.

A point is x + iy, in points, unless a kernel says that it is on the integer grid. Where one kernel calls another
directly, the `.pxd` file beside the callee lists what it offers. `types.pxd` names the kinds of array.
"""

from importlib.util import find_spec

from vectortrap.errors import DependencyError

if find_spec(f"{__name__}._shared") is None:
    raise DependencyError("vectortrap's kernels have not been compiled. Install it with `pip install .` in its folder")
