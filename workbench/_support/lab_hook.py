"""The hook that `run.py lab` gives Jupyter, so that reading a notebook does not change its file."""

import json
from pathlib import Path
from typing import Any


def keep_metadata(model: dict[str, Any], path: str, contents_manager: Any, **_: Any) -> None:
    """Save a notebook with the description of the kernel that its file already has.

    JupyterLab adds the kernel's version as soon as a notebook opens, and soon saves it. For git
    and DVC that is a change, and the notebook's stage would run again.
    """
    if model.get("type") != "notebook":
        return
    try:
        file = Path(contents_manager.root_dir, path.strip("/"))
        saved, shown = json.loads(file.read_bytes())["metadata"], model["content"]["metadata"]
        if saved["kernelspec"]["name"] == shown["kernelspec"]["name"]:
            shown |= {"kernelspec": saved["kernelspec"], "language_info": saved["language_info"]}
    except (OSError, ValueError, KeyError):
        return  # a new or damaged file has nothing to keep
