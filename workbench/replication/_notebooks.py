"""Reading a notebook's source: its code and its parameters."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workbench._support.suggestions import suggestion
from workbench.replication._records import read_json


@dataclass(frozen=True)
class Notebook:
    """A notebook's code, apart from its parameters, and their defaults and comments."""

    path: Path
    code: ast.Module
    defaults: dict[str, Any]
    comments: dict[str, str]

    @classmethod
    def read(cls, path: Path) -> "Notebook":
        body: list[ast.stmt] = []
        defaults, comments = {}, {}
        content = read_json(path)
        if not isinstance(content, dict) or "cells" not in content:
            raise ValueError(f"{path} is not a notebook: it has no cells")
        for number, cell in enumerate(content["cells"], 1):
            if cell["cell_type"] != "code":
                continue
            source = "".join(cell["source"])
            statements = _parse(source, f"{path}, cell {number}")
            if "parameters" not in cell["metadata"].get("tags", []):
                body += statements
                continue
            for statement in statements:
                name, value = _parameter(statement, path)
                defaults[name] = value
                last_line = source.splitlines()[(statement.end_lineno or 1) - 1].encode()
                comments[name] = last_line[statement.end_col_offset :].decode().strip()
        return cls(path, ast.Module(body, []), defaults, comments)

    def settle(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter's value. An unknown name is an error, where papermill only warns."""
        for name in given:
            if name not in self.defaults:
                known = ", ".join(self.defaults) or "none"
                hint = suggestion(name, list(self.defaults)) or f"; it has {known}"
                raise ValueError(f"{self.path.name} has no parameter {name!r}{hint}")
        return self.defaults | dict(given)


def _parse(source: str, place: str) -> list[ast.stmt]:
    try:
        return ast.parse(source).body
    except SyntaxError:
        from IPython.core.inputtransformer2 import TransformerManager

        try:
            return ast.parse(TransformerManager().transform_cell(source)).body
        except SyntaxError as error:
            raise ValueError(f"{place}, line {error.lineno}: {error.msg}") from None


def _parameter(statement: ast.stmt, path: Path) -> tuple[str, Any]:
    match statement:
        case (
            ast.Assign(targets=[ast.Name(id=name)], value=value)
            | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
        ):
            try:
                return name, ast.literal_eval(value)
            except ValueError:
                pass
    raise ValueError(
        f"{path}: the parameters cell may only give names plain values, "
        f"unlike `{ast.unparse(statement)}`"
    )
