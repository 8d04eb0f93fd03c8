"""funcentric sweep on 2,000 short commands, against xargs and GNU parallel, two at a time."""

import csv
import shutil
import sys
import time

from harness import BUILD, run, scratch
from measure import conclude, medians, report

CASES = 2000
# Not libtool's script, whose search path would slow the start of our cases alone.
FUNCENTRIC, LIBRARIES = BUILD / ".libs/funcentric", {"LD_LIBRARY_PATH": str(BUILD / ".libs")}
# A command that prints costs the sweep a file. Name one on the command line to time only that.
PRINTS = {"true": False, "echo": True}
ROOT = scratch()
NUMBERS = ROOT / "numbers"
NUMBERS.write_text("".join(f"{number}\n" for number in range(1, CASES + 1)))
EXPECTED = [str(number) for number in range(1, CASES + 1)]


def timed(command, is_complete):
    """Wall time from start to exit, in a new folder so that no run pays for removing files."""

    def job():
        folder = scratch()
        start = time.perf_counter()
        result = run(command, env=LIBRARIES, timeout=600, cwd=folder)
        seconds = time.perf_counter() - start
        if result.returncode != 0 or not is_complete(result, folder):
            sys.exit(f"{command} did not run every case:\n{result.stderr}")
        return seconds

    return job


def compare(program, prints):
    def printed_all(result, folder):
        return sorted(result.stdout.split()) == sorted(f"y={n}" for n in EXPECTED if prints)

    def tabled_all(result, folder):
        with open(folder / "sweep.out/results.csv", newline="") as file:
            return [row["y" if prints else "x"] for row in csv.DictReader(file)] == EXPECTED

    # By its path, so that no tool can use a shell's built-in.
    line = [shutil.which(program), "y={x}"]
    sweep = [FUNCENTRIC, "sweep", "--workers=2", f"--param=x=1:{CASES}:{CASES}", "--"]
    parallel = ["parallel", "-j2", "--joblog", "log", "-a", NUMBERS, "-I{x}"]
    seconds = medians(
        {
            "funcentric sweep": timed([*sweep, *line], tabled_all),
            "xargs -P2": timed(["xargs", "-P2", "-a", NUMBERS, "-I{x}", *line], printed_all),
            "GNU parallel --joblog": timed([*parallel, *line], printed_all),
        }
    )
    print(f"{CASES} times {program}")
    for name, value in seconds.items():
        report(name, value, "s")
    ours, xargs, gnu = seconds.values()
    report(f"{program}: time of sweep / xargs", ours / xargs, at_most=1)
    report(f"{program}: time of GNU parallel / sweep", gnu / ours, at_least=5)


if not shutil.which("parallel"):
    sys.exit("this benchmark needs GNU parallel (Debian: parallel)")
for chosen in sys.argv[1:] or PRINTS:
    compare(chosen, PRINTS[chosen])
conclude()
