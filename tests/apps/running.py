"""What the tests of the command share."""

import csv
import json

import harness

# Runs a command and prints its exit status, so that every rank's can be seen.
SHOW_STATUS = ["sh", "-c", '"$@"; echo "status=$?"', "sh"]


def shown(result):
    return f"status {result.returncode}\n{result.stdout}{result.stderr}"


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def succeeds(name, *arguments, **options):
    result = harness.funcentric(*arguments, **options)
    harness.ok(result.returncode == 0, name, shown(result))
    return result


def refuses(arguments, message, **options):
    """The command, run in an empty folder, exits with 2, says why once and leaves nothing."""
    folder = harness.scratch()
    result = harness.funcentric(*arguments, cwd=folder, **options)
    harness.ok(
        result.returncode == 2 and result.stderr.count(message) == 1 and not any(folder.iterdir()),
        f"refused: {message}",
        shown(result),
    )


def same_on_all_layouts(arguments, names):
    """Checks that the named files do not depend on the layout. Returns the first run's folder."""
    folders = []
    for layout, ranks, workers in harness.LAYOUTS:
        out = harness.scratch()
        folders.append(out)
        result = succeeds(
            f"{arguments[0]} on {layout}",
            *arguments,
            f"--workers={workers}",
            f"--out={out}",
            ranks=ranks,
        )
        found, processes = summary(out), max(ranks, 1)
        harness.ok(
            (found["ranks"], found["workers"]) == (processes, processes * workers)
            and result.stdout.count("Results are in") == 1,
            "the summary counts ranks and workers, and one rank prints",
            f"{found}\n{shown(result)}",
        )
        if out != folders[0]:
            differ = [n for n in names if (out / n).read_bytes() != (folders[0] / n).read_bytes()]
            harness.ok(not differ, f"{layout}: the same bytes as on 1 worker", differ)
    return folders[0]
