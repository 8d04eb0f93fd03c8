"""doc/api.md has every public function and callback as the headers declare it, and links hold."""

import re

from harness import SOURCE, done_testing, ok


def tokens(declaration):
    return " ".join(re.findall(r"\w+|\S", declaration))


headers = "".join(path.read_text() for path in (SOURCE / "lib/include").rglob("*.h"))
declarations = re.findall(
    r"^(?:FNC_API|typedef(?= int)) ([^;]*?)(?: FNC_PRINTF.*)?;", headers, re.M
)
declared = set(map(tokens, declarations))
page = (SOURCE / "doc/api.md").read_text()
documented = set(map(tokens, re.findall(r"^\| `([^`]*\))`", page, re.M)))
ok(declared and declared == documented, "the reference matches the headers", declared ^ documented)


def anchors(path):
    titles = re.findall(r"^#+ (.*)", path.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


broken = []
for path in [SOURCE / "README.md", *(SOURCE / "doc").glob("*.md")]:
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", path.read_text()):
        target = path.parent / name if name else path
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path.name}: {name}#{anchor}")
ok(not broken, "every link in the manual leads somewhere", broken)

done_testing()
