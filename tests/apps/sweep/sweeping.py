"""What the tests of funcentric sweep share."""

import csv
import json

import harness


class Sweep:
    """A finished run in a folder of its own, which starts with `files`, {name: text or bytes}."""

    def __init__(self, *words, files=None, folder=None, **options):
        self.folder = folder or harness.scratch()
        for name, content in (files or {}).items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            path.chmod(0o755 if ".sh" in name else 0o644)
        self.result = harness.funcentric("sweep", *words, cwd=self.folder, **options)
        self.status = self.result.returncode
        self.out = self.folder / "sweep.out"
        self.rows, self.summary = [], {}
        if (self.out / "results.csv").exists():
            with open(self.out / "results.csv", newline="", encoding="utf-8") as file:
                self.rows = list(csv.DictReader(file))
            self.summary = json.loads((self.out / "summary.json").read_text())

    def column(self, name):
        return [row.get(name) for row in self.rows]

    def table(self, name):
        with open(self.out / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def printed(self, index, stream="out"):
        path = self.out / f"cases/{index}.{stream}"
        return path.read_bytes().decode() if path.exists() else ""

    def check(self, passed, name):
        detail = f"status {self.status}\n{self.result.stdout}{self.result.stderr}{self.rows}"
        harness.ok(passed, name, detail[:3000])


def shell(script, *arguments):
    return ["--", "sh", "-c", script, "sh", *arguments]


def check_refusal(words, message, **options):
    run = Sweep(*words, **options)
    run.check(run.status == 2 and message in run.result.stderr, f"refused: {message}")
