"""A folder is taken up by an equal problem, and refused to any other. Argument: the samples."""

import collections
import importlib.util
import shutil
import sys
import tempfile
import threading
import warnings
from functools import partial

import funcentric
import numpy
from funcentric._content import content

offset = 0


class Model:
    def __init__(self, value):
        self.value = value

    def __call__(self, _):
        return self.value

    def method(self, _):
        return self.value


def shifted(x):
    return x + offset


def with_offset(value):
    global offset
    offset = value
    return shifted, [1]


def nested(value):
    for _ in range(30):
        value = [value]
    return value


PROBLEMS = {
    "a deque": lambda k: (sum, [collections.deque([k])]),
    "a ufunc": lambda k: ((numpy.sin, numpy.cos)[k], [1.5]),
    "a class": lambda k: (repr, [(int, float)[k]]),
    "a method's object": lambda k: (Model(k).method, [0]),
    "a callable": lambda k: (Model(k), [0]),
    "a closure": lambda k: (lambda _: k, [0]),
    "a default": lambda k: (lambda _, value=k: value, [0]),
    "the code": lambda k: ((lambda x: x + 1, lambda x: x - 1)[k], [0]),
    "a global": with_offset,
    "an array's type": lambda k: (repr, [numpy.zeros(3, ("i8", "f8")[k])]),
    "a mask": lambda k: (repr, [numpy.ma.array([1, 2], mask=[0, k])]),
    "deep nesting": lambda k: (repr, [nested(k)]),
}
if importlib.util.find_spec("pandas"):
    import pandas

    PROBLEMS["a DataFrame"] = lambda k: (repr, [pandas.DataFrame({"a": [1.0, k], "b": ["x", "y"]})])
    PROBLEMS["a bound one"] = lambda k: (partial(max, pandas.Series([k]).max(), key=abs), [0])


def refusal(*problem, **options):
    try:
        funcentric.map(*problem, **options)
    except funcentric.Error as error:
        return str(error)
    return ""


for name, problem in PROBLEMS.items():
    with tempfile.TemporaryDirectory() as folder:
        first = funcentric.map(*problem(0), checkpoint=folder)
        assert funcentric.map(*problem(0), checkpoint=folder) == first, name
        assert "different problem" in refusal(*problem(1), checkpoint=folder), name
    print(name)

with tempfile.TemporaryDirectory() as folder:
    lock = threading.Lock()
    assert "version=" in refusal(lambda _: lock.locked(), [0], checkpoint=folder)
    assert not refusal(lambda _: lock.locked(), [0], checkpoint=folder, version=1)
    assert "different problem" in refusal(abs, [0], checkpoint=folder, version=2)

# The same under NumPy 1 and 2.
assert (
    content([numpy.float32(1.5), numpy.True_, numpy.eye(2)[:, 0], numpy.sin])
    == "7061bad0f9fa0259bf7ecd5f67f5b6a2"
)


def sampled(x):
    return "made again"


with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as heard:
    shutil.copyfile(f"{sys.argv[1]}/format-1/checkpoint", f"{folder}/checkpoint")
    assert funcentric.map(sampled, [1, 2.5, "three"], checkpoint=folder) == [2, 5.0, "threethree"]
    assert "earlier funcentric" in str(heard[0].message)
