"""Compile the kernels. All else about the project is in pyproject.toml."""

from __future__ import annotations

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

NO_COMPILER = """vectortrap needs a C compiler and Python's headers to build its kernels. Install them and try again:
  Debian or Ubuntu   apt install build-essential python3-dev
  Fedora             dnf install gcc python3-devel
  macOS              xcode-select --install
  Windows            Microsoft C++ Build Tools, with "Desktop development with C++"
The compiler said: {}"""

#: Cython's code for typed arrays is built once, in this module, and not again in every kernel.
SHARED = "vectortrap.kernels._shared"
#: `scripts/checked` sets this. Cython then checks each index into an array, and the address sanitizer each pointer.
IS_CHECKED = bool(os.environ.get("VECTORTRAP_CHECKED_KERNELS"))
#: Otherwise kernels check their own indices, and give every array to C as it is.
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": IS_CHECKED,
    "wraparound": False,
    "initializedcheck": IS_CHECKED,
    "cdivision": True,
    "infer_types": True,
    "auto_pickle": False,
    "binding": False,
    "show_performance_hints": False,
}
#: Without fused multiplication, every processor rounds alike and writes the same bytes.
UNIX_FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-Wno-unused-const-variable"]
MACROS = [
    ("CYTHON_CCOMPLEX", "0"),  # C's own complex numbers check every product for NaN
    ("Py_LIMITED_API", "0x030B0000"),  # the stable ABI, so that one wheel serves Python 3.11 and all later ones
]
CHECKED_FLAGS = ["-O1", "-g1", "-fsanitize=address"]


class BuildKernels(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "unix":
            ext.extra_compile_args = [*UNIX_FLAGS, *CHECKED_FLAGS] if IS_CHECKED else UNIX_FLAGS
        try:
            super().build_extension(ext)
        except (BaseError, CCompilerError, OSError) as fault:
            raise SystemExit(NO_COMPILER.format(fault)) from None


def extension(name: str, source: str) -> Extension:
    return Extension(name, [source], define_macros=MACROS, py_limited_api=True)


def kernels_of(package: str) -> list[Extension]:
    paths = sorted(Path(package, "kernels").rglob("[a-z]*.py"))
    return [extension(".".join(path.with_suffix("").parts), path.as_posix()) for path in paths]


def kernels() -> list[Extension]:
    """`raster_bridge` does without the shared module, since it may not import `vectortrap`."""
    options = {"build_dir": "build/kernels", "compiler_directives": DIRECTIVES, "quiet": True}
    shared = extension(SHARED, SHARED.replace(".", "/") + ".c")
    engine = cythonize([shared, *kernels_of("vectortrap")], shared_utility_qualified_name=SHARED, **options)
    return [*engine, *cythonize(kernels_of("raster_bridge"), **options)]


setup(ext_modules=kernels(), cmdclass={"build_ext": BuildKernels}, options={"bdist_wheel": {"py_limited_api": "cp311"}})
