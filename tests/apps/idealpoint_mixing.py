"""With no option but those that reading needs, the chains mix on every published file."""

from harness import done_testing, ok, outside_data, scratch, skip
from running import rows, succeeds, summary

COURT = "--long=justiceID,caseID,direction --yea=2 --nay=1 --conflicts=missing".split()
FILES = """bt_votes_2026.csv house-votes-84.data justices20102014.csv PA_2022_House.csv rcv_ep1.txt
ri_votes.csv S116_votes.csv sen109kh.ord sen112kh.dta UN.csv""".split()

for name in FILES:
    path, out = outside_data(f"data/rollcall/{name}"), scratch()
    if not path:
        skip(name, "no FUNCENTRIC_TEST_DATA")
        continue
    flags = COURT if name.startswith("justices") else []
    succeeds(name, "idealpoint", path, *flags, "--out", out, timeout=600)
    found = summary(out)
    ok(found["max_rhat"] <= 1.02 and found["iterations"] <= 21000, "it soon mixes", found)

# A senator fits at either end, but 50 better in log likelihood opposite the minority party.
if path := outside_data("data/rollcall/ri_votes.csv"):
    words = ["--group=2", "--chains=12", "--iterations=3000", "--out", out := scratch()]
    succeeds("a maverick", "idealpoint", path, *words)
    means = [float(row["dim1_mean"]) for row in rows(out / "members.csv")]
    ok(means[24] * means[31] < -6 and summary(out)["mixed"], "every chain finds that mode", means)
done_testing()
