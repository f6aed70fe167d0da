"""Measurements kept in a folder, so that a run that was stopped can go on where it was."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any


def kept(
    folder: Path,
    name: str,
    measure: Callable[[], Any],
    suffices: Callable[[Any], bool] = lambda _: True,
) -> Any:
    """The folder's result of this name if it `suffices`, or else a new one, which is put there."""
    path = folder / (re.sub(r"[^\w-]+", "_", name) + ".json")
    if not (path.exists() and suffices(json.loads(path.read_text(encoding="utf-8")))):
        unfinished = path.with_suffix(".part")
        unfinished.write_text(json.dumps(measure()), encoding="utf-8")
        unfinished.replace(path)
    return json.loads(path.read_text(encoding="utf-8"))
