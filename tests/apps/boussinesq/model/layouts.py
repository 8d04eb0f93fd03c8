"""The default decomposition gives the same bits and iteration counts on any workers and ranks."""

from harness import BUILD, LAYOUTS, done_testing, ok, run

first = None
for name, ranks, workers in LAYOUTS:
    program = BUILD / "tests/apps/boussinesq/model/show_run"
    result = run([program], ranks=ranks, env={"STARPU_NCPU": str(workers)})
    lines = result.stdout.splitlines()
    if not ok(
        result.returncode == 0 and len(lines) == 4, f"{name} runs", [*lines[:1], result.stderr]
    ):
        continue
    if first is None:
        first = lines
        subdomains, *iterations, _, gauge = map(float.fromhex, lines[0].split())
        ok(
            subdomains == 6 and min(iterations) > 8 and gauge != 0,
            "waves cross subdomains",
            lines[0],
        )
    else:
        ok(lines == first, f"{name} gives the same fields, gauge, mass and iterations", lines[0])
done_testing()
