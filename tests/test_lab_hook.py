"""A notebook that was only read in JupyterLab stays as it is."""

import asyncio
import shutil
from pathlib import Path

import pytest
from jupyter_server.serverapp import ServerApp

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*/*.ipynb"))


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    hook = "workbench._support.lab_hook.keep_metadata"
    manager = ServerApp.contents_manager_class.default()  # the one that JupyterLab uses
    return manager(root_dir=str(tmp_path), pre_save_hook=hook)


def opened(files, notebook):
    shutil.copy(notebook, Path(files.root_dir, "copy.ipynb"))
    model = asyncio.run(files.get("copy.ipynb"))
    model["content"]["metadata"]["kernelspec"]["display_name"] = "Python 3 (ipykernel)"
    model["content"]["metadata"]["language_info"]["version"] = "3.11.7"
    return model


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_saving_what_was_only_read_changes_no_byte(notebook, files, tmp_path):
    asyncio.run(files.save(opened(files, notebook), "copy.ipynb"))
    assert (tmp_path / "copy.ipynb").read_bytes() == notebook.read_bytes()


def test_an_edit_another_kernel_and_a_new_file_are_saved(files):
    model = opened(files, NOTEBOOKS[0])
    model["content"]["cells"][0]["source"] = "My notes"
    asyncio.run(files.save(model, "copy.ipynb"))
    assert asyncio.run(files.get("copy.ipynb"))["content"]["cells"][0]["source"] == "My notes"
    model["content"]["metadata"]["kernelspec"]["name"] = "mine"
    for name in ("copy.ipynb", "new.ipynb"):
        asyncio.run(files.save(model, name))
        assert asyncio.run(files.get(name))["content"]["metadata"]["kernelspec"]["name"] == "mine"
