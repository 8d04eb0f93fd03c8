"""funcentric sweep with programs that read folders and write files."""

from harness import done_testing, scratch
from sweeping import Sweep, check_refusal, shell


def test_case_folder(ranks):
    folder = scratch()
    files = {"tree/a/b/deck.in": "x={x}", "tree/a/b/deck": "stale", "tree/plain": "{x}"}
    files |= {"tree/run.sh": "#!/bin/sh\ncat a/b/deck\necho\necho all=$(cat plain in out big/d)"}
    files |= {"big/d": "D", "outside": "O"}
    (folder / "tree").mkdir()
    (folder / "tree/in").symlink_to("a/b/deck")
    (folder / "tree/out").symlink_to("../outside")
    words = ["--param=x=1,2", "--case-folder=tree", "--link=big/", "--", "./run.sh"]
    run = Sweep(*words, files=files, folder=folder, ranks=ranks)
    run.check(
        run.column("all") == ["{x}x=1OD", "{x}x=2OD"]
        and (run.out / "cases/0/big").is_symlink()
        and not (run.out / "cases/0/a/b/deck.in").exists(),
        f"{ranks} ranks: a tree is copied and filled in, and its links lead where they should",
    )


def test_tree_hazards():
    words = ["--param=x=1,2", "--workers=1", "--case-folder=.", "--overwrite"]
    first = Sweep(*words, "--", "ls", "-x", "{x}", files={"1": "", "2": ""})
    run = Sweep(*words, *shell("echo has=$(ls); echo {x} >> ../../../2"), folder=first.folder)
    run.check(
        run.column("has") == ["1 2", ""] and "2 has changed since" in run.result.stdout,
        "the results are never copied into a case, and a tree that changes is an error",
    )


def test_formats():
    deck = "{x:%8.3f}{n:%5d}{x:%12.4E}{s:%-4s}|{index:%03d}{{x:%d}}${slot}"
    words = ["--param=x=-1.25", "--param=n=1e3", "--param=s=ab", "--template=d.in", "--", "true"]
    run = Sweep(*words, files={"d.in": deck})
    filled = (run.out / "cases/0/d").read_text()
    run.check(filled == "  -1.250 1000 -1.2500E+00ab  |000{x:%d}${slot}", "numbers in columns")
    for value, deck, message in [
        ("1,123456", "{x:%8.3f}", "d.in:1: {x:%8.3f}: the value '123456' does not fit"),
        ("1.5", "{x:%5d}", "is not a whole number"),
        ("abc", "{x:%g}", "is not a number"),
        ("1", "{x:%n}", "needs a format"),
        ("1", "{x:%s%s}", "needs a format"),
    ]:
        words = [f"--param=x={value}", "--template=d.in", "--", "true"]
        check_refusal(words, message, files={"d.in": deck})
    for deck, warning in [
        ("{x:%8.3f}", "rounds 0.0001 to 0.000"),
        ("{x} {x:8.3f}", "{x:8.3f} is passed on"),
        ("{x} {{ x }}", "{ x } is passed on"),
        ('{x} ${x:-1} {"x": 1} {x + 1}', ""),
    ]:
        run = Sweep("--param=x=0.0001", "--template=d.in", "--", "true", files={"d.in": deck})
        told = warning in run.result.stderr if warning else not run.result.stderr
        run.check(run.status == 0 and told, f"what is said of {deck}")


def test_extract():
    script = r"""printf 'E: 1\r\nE: 2 E: -{x}.5D+03\r\n' > log.{index}; echo 'rise = {x}e-9 targ= 5'
    [ {x} = 2 ] || echo 7 > maybe"""
    extracts = [r"e=log.{index}:E: ([\d.D+\-]+)$", r"rise=:rise\s*=\s*(\S+)", r"m=maybe:\d"]
    for more in [], ["--pack-outputs", "--remove-folders"]:
        run = Sweep("--param=x=1,2", *(f"--extract={e}" for e in extracts), *more, *shell(script))
        run.check(
            [float(value) for value in run.column("e")] == [-1500, -2500]
            and run.column("rise") == ["1e-9", "2e-9"]
            and run.column("m") == ["7", ""]
            and "Case 1: ok; m is missing: sweep.out/cases/1/maybe" in run.result.stdout,
            f"the last match fills a column, and one that is missing is named, with {more}",
        )
    run.check(
        sorted(path.name for path in (run.out / "cases").glob("[!.]*"))
        == ["1", "1.out", "packed.out"]
        and (run.out / "cases/packed.out").read_text() == "0: rise = 1e-9 targ= 5\n",
        "only a case with nothing to explain is removed and packed",
    )
    run = Sweep("--retries=1", "--extract=y=f:.+", *shell("[ -e f ] || { echo 1 > f; exit 1; }"))
    run.check(run.column("y") == [""] and run.status == 0, "an earlier attempt's file is not read")
    for extract, message in [
        ("y=f", "NAME=FILE:REGEX"),
        ("y=:(", "is wrong"),
        ("y=:a.*?(b)", "lazy"),
    ]:
        check_refusal([f"--extract={extract}", "--", "true"], message)


def test_json():
    text = 'log {\n{"old": 1}\n{"a": 0.10000000000000001, "f": {"e": [NaN, -Infinity]},'
    text += '\n "s": "x\\n\\"1", "n": null}\nbye'
    for words in ["--json=-", "--", "cat", "j"], ["--json=r", "--link=j", "--", "cp", "j", "r"]:
        run = Sweep(*words, files={"j": text})
        expected = {
            "a": "0.10000000000000001",
            "f.e.0": "NaN",
            "f.e.1": "-Infinity",
            "s": 'x "1',
            "n": "",
        }
        run.check(dict(list(run.rows[0].items())[3:]) == expected, f"JSON by {words[0]}")


def test_numbers():
    values = ["-inf", "-nan", "-Infinity", "-1.5D+03", "12d4"]
    run = Sweep(f"--param=v={','.join(values)}", "--", "echo", "y={v}")
    run.check(
        run.column("v") == values and run.column("y") == [*values[:3], "-1.5E+03", "12d4"],
        "infinities and Fortran's numbers get no apostrophe",
    )


def test_large_output_is_not_packed():
    run = Sweep("--param=n=2,9000", "--pack-outputs", "--", "seq", "{n}")
    run.check(
        (run.out / "cases/packed.out").read_text() == "0: 1\n0: 2\n"
        and run.printed(1).split() == [str(n) for n in range(1, 9001)],
        "long output keeps its own file",
    )


test_case_folder(0)
test_case_folder(2)
test_tree_hazards()
test_formats()
test_extract()
test_json()
test_numbers()
test_large_output_is_not_packed()
done_testing()
