"""The hook that `run.py lab` gives Jupyter, so that reading a notebook does not change its file."""

import json
from typing import Any


def keep_metadata(model: dict[str, Any], path: str, contents_manager: Any, **_: Any) -> None:
    """Save a notebook with the description of the kernel that its file already has.

    JupyterLab adds the kernel's version as soon as a notebook opens, and soon saves it. For git
    and DVC that is a change, and the notebook's stage would run again.
    """
    if model.get("type") != "notebook":
        return
    try:
        file = contents_manager.get(path, type="file", format="text")
        saved, shown = json.loads(file["content"])["metadata"], model["content"]["metadata"]
        if saved["kernelspec"]["name"] == shown["kernelspec"]["name"]:
            shown |= {"kernelspec": saved["kernelspec"], "language_info": saved["language_info"]}
    except Exception:  # a new or damaged file has nothing to keep, and the save must go ahead
        return
