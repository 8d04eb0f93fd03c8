"""Every function, symbol, struct member and option of each release is still there."""

from pathlib import Path

from harness import BUILD, FUNCENTRIC, SOURCE, done_testing, ok, skip
from interface import facts

present = facts(SOURCE, BUILD)


def is_built(fact):
    needs_opencl = fact.startswith(("c symbol fnc_opencl_", "c symbol fnc_device_"))
    return not needs_opencl or "-DHAVE_OPENCL=1" in (BUILD / "Makefile").read_text()


PARTS = {
    "c": True,
    "python": True,
    "fortran": (BUILD / ".libs/libfuncentric_fortran.so").exists(),
    "command": FUNCENTRIC.exists(),
}
for record in sorted(Path(__file__).parent.glob("*.txt")):
    for part, built in PARTS.items():
        name = f"the {part} interface of {record.stem}"
        released = {fact for fact in record.read_text().splitlines() if fact.split()[0] == part}
        lost = sorted(filter(is_built, released - present))
        if built:
            ok(released and not lost, name, "\n".join(lost))
        else:
            skip(name, "it is not built")

done_testing()
