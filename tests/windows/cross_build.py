"""Build the wheel for Windows on Linux, with MinGW. Usage: cross_build.py WINDOWS_PYTHON_FOLDER OUTPUT_FOLDER"""

import base64
import hashlib
import runpy
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock


def compiled(extension, flags, python, output):
    library = output / "kernels" / f"{extension.name}.pyd"
    [source] = extension.sources
    if not library.exists() or library.stat().st_mtime < Path(source).stat().st_mtime:
        macros = [f"-D{name}={value}" for name, value in extension.define_macros]
        against = [f"-I{python}/include", f"{python}/python3.dll", "-static-libgcc"]
        subprocess.run(
            ["x86_64-w64-mingw32-gcc", "-shared", *flags, *macros, source, *against, "-o", library], check=True
        )
    return f"{extension.name.replace('.', '/')}.pyd", library.read_bytes()


def all_but_the_kernels():
    """Have setuptools pack the project without its extensions, and give that wheel's files."""
    with tempfile.TemporaryDirectory() as folder:
        pack = "import setuptools; setuptools.setup()"
        places = ["build", "--build-base", f"{folder}/build", "bdist_wheel", "--dist-dir", folder]
        subprocess.run([sys.executable, "-W", "ignore", "-c", pack, "--quiet", *places], check=True)
        [path] = Path(folder).glob("*.whl")
        with zipfile.ZipFile(path) as wheel:
            return {name: wheel.read(name) for name in wheel.namelist()}


def write_wheel(files, output):
    [record] = (name for name in files if name.endswith(".dist-info/RECORD"))
    about, tag = record.removesuffix("RECORD"), "cp311-abi3-win_amd64"
    files[f"{about}WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    del files[record]
    digests = {name: base64.urlsafe_b64encode(hashlib.sha256(data).digest()) for name, data in files.items()}
    lines = [f"{name},sha256={digests[name].decode().rstrip('=')},{len(data)}\n" for name, data in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    for old in output.glob("*.whl"):
        old.unlink()
    with zipfile.ZipFile(output / f"{about.removesuffix('.dist-info/')}-{tag}.whl", "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, data in files.items():
            wheel.writestr(name, data)


def main(python, output):
    with mock.patch("setuptools.setup") as setup:
        flags = runpy.run_path("setup.py")["UNIX_FLAGS"]
    (output / "kernels").mkdir(exist_ok=True)
    with ThreadPoolExecutor() as pool:
        kernels = dict(
            pool.map(lambda each: compiled(each, flags, python, output), setup.call_args.kwargs["ext_modules"])
        )
    write_wheel(all_but_the_kernels() | kernels, output)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
