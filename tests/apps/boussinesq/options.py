"""What `funcentric boussinesq` refuses."""

from basins import ON_ISLAND, esri, write
from harness import done_testing
from running import refuses


def gauges(content):
    return ["--gauges", write(f"gauges{len(content)}.csv", content)]


def fault(row):
    return ["--fault", write(row, f"lon,lat,depth,length,width,strike,dip,rake,slip\n{row}\n")]


refuses(["boussinesq"], "needs --bathymetry FILE or --case NAME")
refuses(["boussinesq", "--case", "beach"], "the cases are hump, ")
refuses(["boussinesq", "--case", "hump", "--grid", "1e6x1e6"], "GB of memory", timeout=20)
refuses(["boussinesq", "--case", "hump", "--crop", "0,1,0,1"], "--crop says how to read")
globe = esri("globe.asc", 36, 18, -180, -90, 10, lambda x, y: -4000)
refuses(["boussinesq", "--bathymetry", globe, "--plane"], "choose a part with --crop")
elsewhere = esri("elsewhere.asc", 2, 2, 10, 10, 1, lambda x, y: 1)
for words, message in [
    (["--steps", 3, "--duration", 3], "either --steps or --duration"),
    (["--hump", "180,60,1"], "--hump needs four numbers"),
    (["--open-sides", "west,up"], "--open-sides needs all, none or"),
    (["--hump", "180.05,60.08,1,1500"], "--hump at 180.05, 60.08 is on land; the nearest water"),
    (["--hump", "60.05,180,1,1500"], "outside the grid, where x is from 179.9 to 180.14"),
    (["--hump", "180,60.05,1,0.05"], "a RADIUS of 0.05 metres is lost"),
    (["--surface", elsewhere], "has no cell within the bathymetry"),
    (["--positive", "up", "--crop", "180.045,180.055,60.075,60.085"], "no cell is under water"),
    (gauges("name,x,y\nA,180,60.01\nB,-179.95,60.08\n"), ':3: gauge "B" at -179.95, 60.08 is on'),
    (gauges("name,x,y\nA,180,60.01\na,180,60.02\n"), ':3: the name "a" is also on line 2'),
    (gauges("name,x (km),y (km)\nA,1,1\n"), "its positions are in km"),
    (["--maker=west"], "either --maker-wave or --maker-series"),
    (["--maker=up", "--maker-wave=1,60"], "--maker needs west"),
    (["--maker=west", "--maker-wave=1,60", "--open-sides=none"], "needs that side to be open"),
    (["--maker=west", "--maker-wave=1,2"], "can carry waves of its period"),
    (fault("180,60,1,5,5,0,45,90,900"), ":2: it is too large"),
    (fault("180,60,-1,5,5,0,45,90,1"), ":2: its top is above the sea floor"),
    (fault("60,180,1,5,5,0,45,90,1"), ":2: the latitude must be"),
    (fault("0,0,1,5,5,0,45,90,1"), "lifts no water of the grid"),
    (gauges("x,y\n180,60.01\n"), "needs the columns name, x and y"),
]:
    refuses([*ON_ISLAND, *words], message)
done_testing()
