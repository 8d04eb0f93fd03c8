"""Builds libfuncentric into the package, from the checkout or from the copy in an sdist."""

import os
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Distribution, setup  # type: ignore[import-untyped]
from setuptools.command.build_py import build_py  # type: ignore[import-untyped]
from setuptools.command.sdist import sdist  # type: ignore[import-untyped]

HERE = Path(__file__).resolve().parent
ROOT = HERE / "c" if (HERE / "c").is_dir() else HERE.parent.parent
COMPILER = shlex.split(os.environ.get("CC", "cc"))
PKG_CONFIG = os.environ.get("PKG_CONFIG", "pkg-config")


def sources() -> list[Path]:
    """Without the OpenCL variants, which Python does not have."""
    found = [
        *ROOT.glob("codelets/*.[ch]"),
        *ROOT.glob("lib/*/*.[ch]"),
        *ROOT.glob("lib/include/*/*.h"),
    ]
    wanted = (path for path in found if path.parent.name != "fortran")
    return sorted(
        path for path in wanted if not path.match("device.c") and not path.match("device_*")
    )


def answer(*command: str, text: str = "") -> list[str] | None:
    try:
        result = subprocess.run(command, input=text, capture_output=True, text=True)
    except OSError:
        return None
    return shlex.split(result.stdout) if result.returncode == 0 else None


def links(program: str, *flags: str) -> bool:
    return answer(*COMPILER, "-xc", "-", "-o", os.devnull, *flags, text=program) is not None


def find_flags(version: str) -> tuple[list[str], list[str]]:
    """The flags for compiling and for linking. Names all that is missing at once."""
    series = "1.4" if answer(PKG_CONFIG, "--exists", "starpumpi-1.4") is not None else "1.3"
    modules = {
        f"starpumpi-{series}": "StarPU 1.4 or 1.3 with StarPU-MPI (libstarpu-dev)",
        f"starpu-{series}": "StarPU (libstarpu-dev)",
        "ompi-c": "Open MPI (libopenmpi-dev)",
        "hwloc": "hwloc (libhwloc-dev)",
    }
    missing = [
        name for module, name in modules.items() if answer(PKG_CONFIG, "--exists", module) is None
    ]
    hashing = answer(PKG_CONFIG, "--libs", "libxxhash") or ["-l:libxxhash.so.0"]
    if not shutil.which(PKG_CONFIG):
        missing = ["pkg-config (pkg-config)"]
    if not links("int main(void) {}"):
        missing.append("a C compiler (gcc)")
    elif not links("int XXH3_createState(); int main(void) { XXH3_createState(); }", *hashing):
        missing.append("xxHash 0.8 (libxxhash0)")
    if missing:
        raise SystemExit(f"funcentric needs these, with Debian's names: {', '.join(missing)}")
    libraries = [*(answer(PKG_CONFIG, "--libs", *modules) or []), *hashing, "-lm", "-ldl"]
    libraries += [f"-Wl,-rpath,{flag[2:]}" for flag in libraries if flag.startswith("-L")]
    mpirun = shutil.which("mpirun.openmpi") or shutil.which("mpirun") or ""
    flags = [
        *(answer(PKG_CONFIG, "--cflags", *modules) or []),
        f"-I{ROOT}",
        f"-I{ROOT}/lib/include",
    ]
    flags += (
        "-std=c11 -O2 -fPIC -pthread -fvisibility=hidden -ffp-contract=off -D_GNU_SOURCE".split()
    )
    flags += [f'-DPACKAGE_VERSION="{version}"', f'-DMPIRUN_PATH="{mpirun}"']
    flags += ["-DCL_TARGET_OPENCL_VERSION=120", *shlex.split(os.environ.get("CFLAGS", ""))]
    call = "starpu_mpi_shutdown_comm"
    if links(f"int {call}(); int main(void) {{ {call}(); }}", *libraries):
        flags.append("-DHAVE_STARPU_MPI_SHUTDOWN_COMM")
    # The calls that need one of these say so if it is missing.
    for name, call in ("klu", "klu_defaults"), ("metis", "METIS_Free"):
        wanted = ["-isystem", "/usr/include/suitesparse", f"-DHAVE_{name.upper()}"]
        if links(
            f"#include <{name}.h>\nint main(void) {{ {call}(0); }}", *flags, *wanted, f"-l{name}"
        ):
            flags += wanted
            libraries.append(f"-l{name}")
    return flags, libraries


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        flags, libraries = find_flags(self.distribution.get_version())
        folder = Path(self.get_finalized_command("build").build_temp)
        folder.mkdir(parents=True, exist_ok=True)

        def compile_one(source: Path) -> Path:
            compiled = folder / f"{source.parent.name}-{source.stem}.o"
            subprocess.run([*COMPILER, *flags, "-c", source, "-o", compiled], check=True)
            return compiled

        with ThreadPoolExecutor(os.cpu_count()) as threads:
            objects = list(
                threads.map(compile_one, [path for path in sources() if path.suffix == ".c"])
            )
        library = Path(self.build_lib, "funcentric/libfuncentric.so.0")
        options = ["-shared", "-pthread", "-Wl,--no-undefined", "-o", str(library)]
        subprocess.run([*COMPILER, *options, *objects, *libraries], check=True)


class SdistWithLibrary(sdist):  # type: ignore[misc]
    def make_release_tree(self, base_dir: str, files: Any) -> None:
        super().make_release_tree(base_dir, files)
        for source in sources():
            copy = Path(base_dir, "c", source.relative_to(ROOT))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)


class ForThisPlatform(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


setup(distclass=ForThisPlatform, cmdclass={"build_py": BuildWithLibrary, "sdist": SdistWithLibrary})
