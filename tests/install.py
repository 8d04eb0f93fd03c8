"""What `make install` gives: only fnc_ symbols, headers for C and C++, and a working pkg-config."""

import os
import shlex
import shutil

from harness import BUILD, FUNCENTRIC, SOURCE, done_testing, ok, run, scratch, skip

SOURCES = {
    "c": (SOURCE / "doc/examples/parabola.c").read_text(),
    "c++": """#include <funcentric.h>
        int main() {
            fnc_runtime *runtime;
            return fnc_start(&runtime, nullptr) || fnc_stop(&runtime);
        }""",
}

prefix = scratch()
targets = ["install-libLTLIBRARIES", "install-includeHEADERS", "install-pkgincludeHEADERS"]
targets += ["install-archiveDATA", "install-cmakeDATA", "install-nobase_dist_docDATA"]
library = [f"prefix={prefix}", "DESTDIR=", "lib_LTLIBRARIES=libfuncentric.la"]
result = run(["make", "-C", BUILD, *targets, *library], env={"MAKEFLAGS": ""})
ok(
    result.returncode == 0 and (prefix / "lib/libfuncentric.so.0").exists(),
    "a versioned library",
    result,
)

symbols = run(["nm", "-D", "--defined-only", prefix / "lib/libfuncentric.so"]).stdout.splitlines()
names = [line.split()[-1] for line in symbols]
ok(
    "fnc_start" in names and all(name.startswith("fnc_") for name in names),
    "that exports only fnc_",
    names,
)

pkg_config = ["pkg-config", f"--define-variable=prefix={prefix}", BUILD / "lib/funcentric.pc"]
flags = shlex.split(run([*pkg_config, "--cflags", "--libs"]).stdout)
own_flags = shlex.split(os.environ.get("BUILD_CFLAGS", ""))
for compiler, language in [("cc", "c"), ("c++", "c++")]:
    if not shutil.which(compiler):
        skip(f"a program in {language}", f"no {compiler}")
        continue
    source = prefix / "program.txt"
    source.write_text(SOURCES[language])
    strict = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
    built = run(
        [compiler, *own_flags, *strict, "-x", language, source, "-o", prefix / "program", *flags]
    )
    ran = run([prefix / "program"]) if built.returncode == 0 else built
    ok(
        ran.returncode == 0 and ("4750" in ran.stdout or language == "c++"),
        f"a program in {language} builds with pkg-config's flags, and runs",
        ran,
    )

ok((prefix / "share/doc/funcentric/doc/tutorial.md").exists(), "the manual is installed")
archived = run(["nm", "-gP", "--defined-only", prefix / "lib/libfuncentric.a"]).stdout.splitlines()
others = [line for line in archived[1:] if not line.startswith(("fnc_", "__odr_asan"))]
ok(archived and not others, "the static library has no other global names either", others)

if shutil.which("cmake"):
    project = scratch()
    (project / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.10)
        project(user C)
        find_package(funcentric 0.1 REQUIRED)
        foreach(kind funcentric static)
          add_executable(${{kind}} {SOURCE}/doc/examples/parabola.c)
          target_link_libraries(${{kind}} funcentric::${{kind}})
        endforeach()""")
    flags = {"CFLAGS": shlex.join(own_flags), "MAKEFLAGS": ""}
    log = [run(["cmake", f"-DCMAKE_PREFIX_PATH={prefix}", "."], cwd=project, env=flags)]
    log.append(run(["cmake", "--build", "."], cwd=project, env=flags))
    for kind in "funcentric", "static":
        built = (project / kind).exists()
        ok(built and "4750" in run([project / kind]).stdout, f"CMake links funcentric::{kind}", log)
else:
    skip("CMake", "it is not installed")

if FUNCENTRIC.exists() and shutil.which("readelf"):
    libdir = run(["pkg-config", BUILD / "lib/funcentric.pc", "--variable=libdir"]).stdout.strip()
    stage = scratch()
    # Automake installs the library before any program, so only DESTDIR keeps it out of the prefix.
    targets = ["install-binPROGRAMS", "lib_LTLIBRARIES=libfuncentric.la", f"DESTDIR={stage}"]
    staged = run(["make", "-C", BUILD, *targets], env={"MAKEFLAGS": ""})
    dynamic = run(["readelf", "--dynamic", *stage.glob("**/bin/funcentric")]).stdout
    ok(
        staged.returncode == 0 and libdir in dynamic,
        "the installed command finds the library without ldconfig",
        (staged, dynamic),
    )
else:
    skip("the installed command", "no command, or no readelf")


def completions(*words):
    script = f"""source {shlex.quote(str(SOURCE / "apps/completion/funcentric"))}
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _funcentric
        echo "${{COMPREPLY[@]}}" """
    return run(["bash", "-c", script, "bash", FUNCENTRIC, *words]).stdout.split()


if FUNCENTRIC.exists() and shutil.which("bash"):
    seen = [completions("id"), completions("dmc", "--wa"), completions("dmc", "--out", "")]
    ok(
        seen == [["idealpoint"], ["--walkers", "--warmup"], []],
        "bash completes commands and options",
        seen,
    )
else:
    skip("bash completion", "no command, or no bash")

done_testing()
