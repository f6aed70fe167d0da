"""MATLAB's .mat files up to version 7, through SciPy."""

import io
import math
import struct
import zlib
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from workbench._intake.python_data import graph_of_array
from workbench.formats._arrays import check_sparse, choose_array
from workbench.formats._source import (
    MOST_NESTING,
    Options,
    check_claimed_size,
    check_expansion,
    damage_as_error,
)
from workbench.graph import Graph

_HEADER_BYTES = 128
# The types of element, and the classes of array, as MATLAB's "MAT-File Format" numbers them.
_ARRAY, _COMPRESSED = 14, 15
_VALUES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _TEXT, _SPARSE, _LAST_NUMERIC = 1, 2, 4, 5, 15
_IS_COMPLEX = 0x800


def read(data: bytes, options: Options) -> Graph:
    if data[126:_HEADER_BYTES] not in (b"IM", b"MI"):
        raise ValueError("this is no MATLAB file of version 5 to 7: save it with -v7")
    order = "<" if data[126:_HEADER_BYTES] == b"IM" else ">"
    with damage_as_error("MATLAB"):
        variables = _variables(data, order)
        kept = [x for x in variables if _is_sound(memoryview(x)[8:], order, len(data), 0)]
        file = io.BytesIO(b"".join([data[:_HEADER_BYTES], *kept]))
        content = scipy.io.loadmat(file, spmatrix=False)
    matrix = choose_array(_matrices(content), options)
    if scipy.sparse.issparse(matrix):
        check_sparse(matrix, len(data))
    return graph_of_array(matrix, options, first=1)


def _matrices(content: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """The numeric arrays, also within structs: SuiteSparse keeps its graph in Problem.A."""
    found: dict[str, Any] = {}
    for name, value in content.items():
        if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
            fields = {field: value[field].item() for field in value.dtype.names}
            found |= _matrices(fields, f"{prefix}{name}.")
        elif hasattr(value, "dtype") and value.dtype.kind in "biufc":
            found[prefix + name] = value
    return found


def _variables(data: bytes, order: str) -> list[bytes]:
    """Each variable's element, unpacked within the limits."""
    variables, at, unpacked = [], _HEADER_BYTES, 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        element, at = data[at : at + 8 + size], at + 8 + size
        if kind == _COMPRESSED:
            stream, packed, pieces = zlib.decompressobj(), element[8:], []
            while piece := stream.decompress(packed, 2**22):
                packed, unpacked = stream.unconsumed_tail, unpacked + len(piece)
                check_expansion(unpacked, len(data))
                pieces.append(piece)
            element = b"".join(pieces)
        if struct.unpack_from(order + "II", element) != (_ARRAY, len(element) - 8):
            raise ValueError("a variable is cut short")
        variables.append(element)
    return variables


def _is_sound(array: memoryview, order: str, file_size: int, depth: int) -> bool:
    """Whether an array is of a class that we read. SciPy's compiled reader trusts the types and
    sizes that a file states, so an array that misstates them is an error here."""
    if depth > MOST_NESTING:
        raise ValueError(f"it is nested deeper than the limit of {MOST_NESTING} levels")
    parts, at = [], 0
    while at < len(array):
        kind, size = struct.unpack_from(order + "II", array, at)
        is_small = kind >> 16 > 0  # then its value shares these eight bytes
        kind, size, start = (
            (kind & 0xFFFF, kind >> 16, at + 4) if is_small else (kind, size, at + 8)
        )
        at = at + 8 if is_small else start + size + -size % 8
        if start + size > min(len(array), at) or not (kind in _VALUES or kind == _ARRAY):
            raise ValueError("an element has an unknown type or a wrong size")
        parts.append((kind, array[start : start + size]))
    if not parts:
        return True
    flags = struct.unpack(order + "II", parts[0][1])[0]
    kind = flags & 0xFF
    if not (kind in (_CELL, _STRUCT) or _TEXT <= kind <= _LAST_NUMERIC):
        return False
    shape = np.frombuffer(parts[1][1], order + "u4").tolist()
    inner = [content for part, content in parts if part == _ARRAY]
    if kind == _SPARSE:
        check_claimed_size(max(shape), file_size)
    elif math.prod(shape) > len(array) or len(shape) < 2:
        raise ValueError(f"it claims an array of {shape}, past the limit of its size")
    if kind in (_CELL, _STRUCT):
        fields = 1
        if kind == _STRUCT:
            fields = len(parts[4][1]) // struct.unpack(order + "I", parts[3][1])[0]
        values, arrays = 3 if kind == _CELL else 5, math.prod(shape) * fields
    else:
        values, arrays = (6 if kind == _SPARSE else 4) + bool(flags & _IS_COMPLEX), 0
    is_array = [part == _ARRAY for part, _ in parts]
    if len(inner) != arrays or is_array != [False] * values + [True] * arrays:
        raise ValueError("an array lacks some of its parts")
    return all(_is_sound(content, order, file_size, depth + 1) for content in inner)
