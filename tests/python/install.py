"""pip installs the package with no network, and the package then finds the library."""

import shutil
import sys

from harness import done_testing, ok, run, scratch, skip
from package import LIBRARY, PROJECT, need

need("numpy", "pip", "setuptools", "wheel")
top = scratch()
checkout, interpreter = top / "a checkout", top / "venv/bin/python"
leftovers = shutil.ignore_patterns("build", "*.egg-info")
shutil.copytree(PROJECT, checkout / "lib/python", ignore=leftovers, copy_function=shutil.copyfile)
for folder in checkout.glob("**/"):
    folder.chmod(0o755)
shutil.copytree(PROJECT.parent / "include", checkout / "lib/include")
run([sys.executable, "-m", "venv", "--without-pip", "--system-site-packages", top / "venv"])
offline = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check"]
result = run([interpreter, "-m", "pip", "install", *offline, "./lib/python"], cwd=checkout)
ok(result.returncode == 0 and any(top.glob("venv/**/funcentric/py.typed")), "pip installs", result)

PROGRAM = """
import funcentric
print(funcentric.map(abs, [-1, -2]), open("/proc/self/maps").read())
"""
NOTHING = dict.fromkeys(["FUNCENTRIC_LIBRARY", "LD_LIBRARY_PATH", "PKG_CONFIG_PATH"], "")


def use(**variables):
    return run([interpreter, "-c", PROGRAM], env={**NOTHING, **variables}, cwd=top)


def finds(name, folder, **variables):
    folder.mkdir(parents=True)
    shutil.copy(LIBRARY, folder)
    result = use(**variables)
    ok(result.stdout.startswith("[1, 2]") and str(folder) in result.stdout, name, result)


result = use(FUNCENTRIC_LIBRARY=str(top / "absent.so"))
ok("FUNCENTRIC_LIBRARY does not name" in result.stderr, "a wrong path is refused", result)
result = use()
if result.returncode == 0:
    skip("finding the library", "one is installed on this machine")
    done_testing()
ok("./configure && make" in result.stderr, "without the library it says what to do", result)

# Each place wins over those before it.
finds("it finds the library in the checkout", checkout / ".libs")
(top / "funcentric.pc").write_text(
    f"libdir={top}/prefix\nName: funcentric\nDescription: a copy\nVersion: 0\n"
)
finds("it finds it through pkg-config", top / "prefix", PKG_CONFIG_PATH=str(top))
finds("it finds it through the loader", top / "loader", LD_LIBRARY_PATH=str(top / "loader"))
done_testing()
