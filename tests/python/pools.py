"""Runs pool_cases.py alone and on two ranks, and programs that once hung or gave stale answers."""

import shutil
import sys
from pathlib import Path

from harness import done_testing, ok, run, scratch, skip
from package import ENVIRONMENT, need

need("numpy", "cloudpickle", "threadpoolctl")
HERE = Path(__file__).resolve().parent
UNLIMITED = {**ENVIRONMENT, "OPENBLAS_NUM_THREADS": None, "OMP_NUM_THREADS": None}


def python(*arguments, ranks=0, cwd=None, **variables):
    line = [sys.executable, *arguments]
    return run(line, ranks, {**UNLIMITED, **variables}, timeout=100, cwd=cwd or scratch())


for ranks in 0, 2:
    result = python(HERE / "pool_cases.py", ranks=ranks)
    for name in result.stdout.splitlines():
        ok(True, f"{ranks} ranks: {name.replace('_', ' ')}")
    ok((result.returncode, result.stderr) == (0, ""), f"{ranks} ranks: all pass", result.stderr)

folder = scratch()
(folder / "settings.py").write_text(
    "import time\nscale = 1\ndef f(x): time.sleep(0.02); return scale\n"
)
IN_A_MODULE = """if True:
    import funcentric, settings
    for settings.scale in 2, 3:
        pools = funcentric.Pool, funcentric.Executor
        print(*({*make().map(settings.f, range(20))} for make in pools))"""
result = python("-c", IN_A_MODULE, ranks=2, cwd=folder)
ok(result.stdout == "{2} {2}\n{3} {3}\n", "a module's variables reach the other ranks", result)

FROM_A_THREAD = """if True:
    import concurrent.futures, funcentric
    with concurrent.futures.ThreadPoolExecutor(3) as threads:
        first = funcentric.map(abs, [-1])
        print(first, *threads.map(lambda x: funcentric.map(abs, [x]), [-2, -3]))"""
result = python("-c", FROM_A_THREAD)
ok((result.returncode, result.stdout) == (0, "[1] [2] [3]\n"), "any thread may map", result)

if shutil.which("cc"):
    loop = '_Pragma("omp parallel for reduction(+:sum)") for (int i = 0; i < n; i++) sum += i;'
    (folder / "sum.c").write_text(f"int total(int n) {{ int sum = 0; {loop} return sum; }}")
    run(["cc", "-fopenmp", "-shared", "-fPIC", "sum.c", "-o", "sum.so"], cwd=folder)
    AFTER_OPENMP = """if True:
        import ctypes, funcentric
        total = ctypes.CDLL("./sum.so").total
        print(total(9), funcentric.map(total, [4, 5]), total(9),
              *funcentric.Executor().map(lambda n: total(n), [6]))"""
    for threads in None, "3":
        result = python("-c", AFTER_OPENMP, cwd=folder, OMP_NUM_THREADS=threads)
        ok(
            result.stdout == "36 [6, 10] 36 15\n",
            f"OpenMP code with threads={threads!r} runs on",
            result,
        )
else:
    skip("OpenMP", "no C compiler")

SHOWN = """if True:
    import funcentric, sys, time, types
    updates = []
    cell = types.SimpleNamespace(update=lambda forms, raw: updates.append(forms["text/plain"]))
    notebook = types.SimpleNamespace(display=lambda *_, **__: cell)
    sys.modules["ipykernel"] = sys.modules["IPython.display"] = notebook
    lasting = funcentric.multiprocessing.Pool(1, progress=True)
    for mapper in funcentric.Pool(progress=True).map, lasting.map:
        mapper(time.sleep, [0.15] * 4 * funcentric.total_workers())
        print(updates.pop())"""
result = python("-c", SHOWN, STARPU_NCPU="1")
ok(result.stdout == "4 of 4, 0 s left\n" * 2, "a notebook is shown the progress", result)

result = python(HERE / "stale_cases.py", HERE / "samples")
ok(
    result.returncode == 0 and result.stdout,
    "a checkpoint never gives a stale answer",
    result.stderr,
)
done_testing()
