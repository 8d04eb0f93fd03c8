"""Lists the public interface of a built checkout, one fact a line.

    python3 tests/compatibility/interface.py SOURCE BUILD > tests/compatibility/RELEASE.txt

A struct's layout follows from the positions and types of its members, on any architecture.
"""

import ast
import re
import subprocess
import sys
from pathlib import Path


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def tidy(text):
    return re.sub(r" ?([(),*\[\]]) ?", r"\1", " ".join(text.split()))


def without_names(parameters):
    return re.sub(r"(?<=[\w*]) ?\b(?<=[ *])\w+(?=[,)])", "", tidy(parameters))


def members(body):
    for declaration in filter(str.strip, body.split(";")):
        if function := re.fullmatch(r"(.*?\(\*\w+\))(\(.*)", tidy(declaration)):
            yield function[1] + without_names(function[2])
            continue
        kind, names = re.fullmatch(r"((?:const )?\w+) ?(.*)", tidy(declaration)).groups()
        yield from (f"{kind} {name}" for name in names.split(","))


def c_facts(source):
    text = "".join(path.read_text() for path in sorted((source / "lib/include").rglob("*.h")))
    text = re.sub(r"/\*.*?\*/", "", text, flags=re.S)
    prototype = r"^(?:FNC_API|typedef(?= int)) ([^;(]*)(\([^;]*?\))(?: FNC_PRINTF.*)?;"
    for start, parameters in re.findall(prototype, text, re.M):
        yield f"c function {tidy(start)}{without_names(parameters)}"
    for name, body in re.findall(r"struct (fnc_\w+) \{(.*?)\}", text, re.S):
        listed = list(members(body))
        yield from (f"c member {name} {place} {each}" for place, each in enumerate(listed))
        # The others start with their size, or are made by the library alone, and so may grow.
        if name in ("fnc_random", "fnc_kernel_argument"):
            yield f"c length {name} {len(listed)}"
    for name, value in re.findall(r"\b(FNC_\w+) = (\d+)", text):
        yield f"c constant {name} {value}"


def symbols(build):
    for part, library in ("c", "libfuncentric.so"), ("fortran", "libfuncentric_fortran.so"):
        if (build / ".libs" / library).exists():
            listing = output_of("nm", "-D", "--defined-only", build / ".libs" / library)
            for name in re.findall(r" T (fnc_\w+|__funcentric_\w+_MOD_[a-z]\w+)$", listing, re.M):
                yield f"{part} symbol {name}"


def fortran_facts(source):
    for path in (source / "lib/fortran").glob("*.f90"):
        text = path.read_text().replace("&\n", "")
        for name, arguments in re.findall(r"(?:subroutine|function) (fnc_\w+)(\(.*?\))", text):
            yield f"fortran procedure {name}{tidy(arguments)}"
            # A call that leaves out optional arguments at the end still compiles.
            body = text[text.index(name + arguments) :].split("end subroutine")[0]
            optional = re.findall(r"\w+", " ".join(re.findall(r"optional.*::(.*)", body)))
            while (last := re.search(r",\s*(\w+)\)$", arguments)) and last[1] in optional:
                arguments = arguments[: last.start()] + ")"
                yield f"fortran procedure {name}{tidy(arguments)}"


def python_facts(source):
    package = source / "lib/python/funcentric"
    imports = [
        node
        for node in ast.parse((package / "__init__.py").read_text()).body
        if isinstance(node, ast.ImportFrom) and node.module
    ]
    for node in imports:
        public = {alias.name for alias in node.names}
        yield from (f"python name {name}" for name in public)
        for item in ast.parse((package / f"{node.module}.py").read_text()).body:
            if getattr(item, "name", None) in public:
                yield from python_parameters(item, "")


def python_parameters(item, owner):
    if isinstance(item, ast.ClassDef):
        for method in item.body:
            if isinstance(method, ast.FunctionDef) and not re.match("_[a-z]", method.name):
                yield f"python name {item.name}.{method.name}"
                yield from python_parameters(method, f"{item.name}.")
        return
    for place, parameter in enumerate(item.args.posonlyargs + item.args.args):
        yield f"python parameter {owner}{item.name} {place} {parameter.arg}"
    for parameter in item.args.kwonlyargs:
        yield f"python keyword {owner}{item.name} {parameter.arg}"


def command_facts(build):
    command = build / "funcentric"
    if command.exists():
        for name in re.findall(r"^  (\w+)  ", output_of(command, "--help"), re.M):
            for option in re.findall(r"^ +(--[\w-]+)", output_of(command, name, "--help"), re.M):
                yield f"command option {name} {option}"


def facts(source, build):
    return {
        *c_facts(source),
        *symbols(build),
        *fortran_facts(source),
        *python_facts(source),
        *command_facts(build),
    }


if __name__ == "__main__":
    print("\n".join(sorted(facts(Path(sys.argv[1]), Path(sys.argv[2]).resolve()))))
