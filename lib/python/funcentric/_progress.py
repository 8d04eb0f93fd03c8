"""A progress bar for a terminal, a log or a notebook."""

import ctypes
import sys
import time
from typing import Any

from . import _c

_INTERVAL = 0.1


class Bar:
    def __init__(self) -> None:
        self.start = self.shown = time.monotonic()
        self.cell: Any = None

    def show(self, done: float, total: float, resumed: float = 0) -> None:
        now = time.monotonic()
        if now - self.shown < _INTERVAL and done < total:
            return
        self.shown, seconds = now, now - self.start
        # A notebook does not show what C writes.
        if "ipykernel" in sys.modules:
            self._show_in_notebook(done, total, seconds * (total - done) / max(done - resumed, 1))
        else:
            report = (ctypes.c_double * 4)(done, total, seconds, resumed)
            _c.library().fnc_show_progress(b"map", report)

    def show_report(self, address: int) -> None:
        """For the library's fnc_progress."""
        done, total, _, resumed = (ctypes.c_double * 4).from_address(address)
        self.show(done, total, resumed)

    def _show_in_notebook(self, done: float, total: float, left: float) -> None:
        text = f"{done:.0f} of {total:.0f}, {left:.0f} s left"
        html = f'<progress value="{done}" max="{total}"></progress> {text}'
        forms = {"text/html": html, "text/plain": text}
        if self.cell is None:
            self.cell = sys.modules["IPython.display"].display(forms, raw=True, display_id=True)
        else:
            self.cell.update(forms, raw=True)

    def end(self) -> None:
        _c.library().fnc_clear_progress()
