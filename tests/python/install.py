"""pip builds the library into the package, from an sdist and from a git URL, with no network."""

import shutil
import sys

from harness import SOURCE, done_testing, ok, run, scratch, skip
from package import need, python

need("numpy", "pip", "setuptools", "wheel", "cloudpickle")
top = scratch()
checkout, interpreter = top / "checkout", top / "venv/bin/python"
project = checkout / "lib/python"
for pattern in "lib/**/*.[ch]", "codelets/*.[ch]", "lib/python/*.*", "lib/python/funcentric/*.*":
    for path in filter(lambda path: path.is_file(), SOURCE.glob(pattern)):
        (checkout / path.relative_to(SOURCE)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, checkout / path.relative_to(SOURCE))
run([sys.executable, "-m", "venv", "--without-pip", "--system-site-packages", top / "venv"])
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
CLEAN = dict.fromkeys(["FUNCENTRIC_LIBRARY", "LD_LIBRARY_PATH", "PYTHONPATH"], "")
# As on a machine that has only StarPU and MPI.
BARE = {**CLEAN, "CFLAGS": "-O0 -DFNC_WITHOUT_HEADERS", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
PROGRAM = """if True:
    import ctypes, funcentric
    c, stream = funcentric._c.library(), (ctypes.c_uint64 * 32)()
    c.fnc_random_init(stream, *map(ctypes.c_uint64, (1, 2, 3)))
    print(funcentric.map(abs, [-1, -2]), [c.fnc_random_bits(stream) for _ in range(9)])
    print(c.fnc_fingerprint(b"text", 4, 5), funcentric.Executor().submit(abs, -3).result())"""


def pip(*words, **variables):
    return run([interpreter, "-m", "pip", *words, *OFFLINE], env={**BARE, **variables}, cwd=top)


def works(name, *log):
    result = run([interpreter, "-c", PROGRAM], env=CLEAN, cwd=top)
    ok(result.stdout == python("-c", PROGRAM).stdout != "", name, (result, *log))


result = pip("install", project, PKG_CONFIG_LIBDIR=str(top), PKG_CONFIG_PATH="")
said = result.stdout + result.stderr
ok("libstarpu-dev" in said and "libopenmpi-dev" in said, "what is missing is named", said)

if shutil.which("git"):
    someone = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in ["init"], ["add", "."], [*someone, "commit", "-m", "Add the sources"]:
        run(["git", *words], cwd=checkout)
    works(
        "it installs from a git URL",
        pip("install", f"git+file://{checkout}#subdirectory=lib/python"),
    )
else:
    skip("a git URL", "no git")

make_sdist = f"from setuptools import build_meta; build_meta.build_sdist('{top}')"
log = [run([interpreter, "-c", make_sdist], env=CLEAN, cwd=project)]
shutil.rmtree(checkout)
log.append(pip("wheel", *top.glob("*.tar.gz")))
log.append(pip("install", "--force-reinstall", *top.glob("*.whl")))
ok(all(step.returncode == 0 for step in log), "an sdist makes a wheel", log)
works("which runs with the checkout deleted")

wrong = run(
    [interpreter, "-c", PROGRAM], env={**CLEAN, "FUNCENTRIC_LIBRARY": str(top / "absent.so")}
)
ok("FUNCENTRIC_LIBRARY does not name" in wrong.stderr, "a wrong path is refused", wrong)
done_testing()
