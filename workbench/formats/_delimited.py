"""Cutting a text table into cells: its delimiter, and its comments."""

import ast
import re
import unicodedata
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench._intake.columns import named_ends, node_twins
from workbench._intake.contents import NUMBER
from workbench._support.feedback import notify
from workbench.formats._cells import Cells
from workbench.formats._source import Options, fault
from workbench.formats._values import FORMULA

_DELIMITERS = "\t;,|"  # of two that fit equally well, the first is the likelier
_SAMPLE_BYTES, _SAMPLE_LINES = 2**20, 200
# networkx writes its command line, with no space after the mark, above a line with the time.
_COMMENT = re.compile(rb"[ \t]*(?:[#%]+(?:[ \t][^\n]*)?|[#%]{2}[^\n]*)?\n|#[^\n]*\n(?=# GMT )")
_DOUBLE_COLONS = re.compile(r"[^\s:]+(::[^\s:]+)+")  # as in MovieLens
_INVISIBLE = "\u00a0\u200b\ufeff"
_MARKS = ("#", "%")
_QUOTED_MARK = re.compile(rb'^"([#%](?:[^"\n]|"")*)"', re.M)


class Sheet(NamedTuple):
    """Cells, their delimiter (None for blanks), and the comments above them."""

    cells: Cells
    delimiter: str | None
    comments: list[str]
    has_quoted_header: bool = False


def split_table(data: bytes, options: Options) -> Sheet:
    delimiter, start, comments = options.delimiter, 0, list[str]()
    if hint := re.match(rb'"?sep=([ -~\t])"?\n', data):  # Excel's
        delimiter, start = delimiter or hint[1].decode(), hint.end()
    while comment := _COMMENT.match(data, start):
        comments, start = [*comments[-50:], comment[0].decode().strip()], comment.end()
    if start:  # the lines stay, to keep their numbers
        data = b"\n" * data.count(b"\n", 0, start) + data[start:]

    sample = _sample(data)
    delimiter = delimiter or _likely_delimiter(sample)
    if delimiter is None and sample and all(map(_DOUBLE_COLONS.fullmatch, sample)):
        data, delimiter = data.replace(b"::", b"\t"), "\t"
    if delimiter == " ":
        delimiter = None
    if delimiter is None and sample and all(re.fullmatch(r"\S+ \S+ \{.*\}", x) for x in sample):
        return Sheet(_networkx_list(data), None, comments)
    cells = Cells.of_text(data, delimiter, remarks=delimiter is None)
    is_guarded = delimiter is not None and b"'" in data
    if is_guarded or not data.isascii():
        cells = _respelt(cells, is_guarded)
    is_quoted = bool(re.match(rb'\s*"[^\n]*"\n"', data))
    if (marked := cells.starting_with(_MARKS)).any():
        quoted = {x.decode().replace('""', '"') for x in _QUOTED_MARK.findall(data)}
        cells = _without_comments(cells, marked, quoted, is_delimited=delimiter is not None)
    return Sheet(cells, delimiter, list(filter(None, comments)), is_quoted)


def _sample(data: bytes) -> list[str]:
    """Some lines, with whatever is quoted reduced to a letter."""
    text = data[:_SAMPLE_BYTES].decode(errors="ignore")
    lines = re.sub(r'(?<![^\s,;|])"[^"]*(?:""[^"]*)*"', "q", text).split("\n")
    lines = lines[:-1] if len(data) > _SAMPLE_BYTES and len(lines) > 1 else lines
    kept = [line.strip(" ") for line in lines if line.strip() and not line.startswith(("# ", "% "))]
    return kept[:_SAMPLE_LINES]


def _likely_delimiter(sample: list[str]) -> str | None:
    counts = {mark: sum(mark in line for line in sample) for mark in _DELIMITERS}
    best = max(counts, key=counts.__getitem__)
    if not counts[best] or (2 * counts[best] < len(sample) and best not in sample[-1]):
        return None
    body = [line for line in sample if best in line]
    if best == "\t":
        inner_spaces = any(" " in cell.strip() for line in body for cell in line.split("\t"))
        numeric = all(NUMBER.fullmatch(word) for line in body for word in line.split())
        mixed = any(
            len(line.split()) > 1 for line in sample[sample.index(body[0]) :] if best not in line
        )
        return None if (numeric and inner_spaces) or (mixed and not inner_spaces) else best
    # Between blanks, commas may be decimal marks or parts of networkx's dicts.
    if best == "," and all(re.fullmatch(r"[^\s,]+\s+[^\s,]+\s+(\d+,\d+|\{.*\})", x) for x in body):
        return None
    return best


def _respelt(cells: Cells, is_guarded: bool) -> Cells:
    """Without the no-break and zero-width spaces that cling to what is copied from the web, and
    with one spelling of each blank and accent, which Unicode lets be written in two ways."""
    spelling: dict[str, tuple[int, str]] = {}
    codes = np.empty(len(cells.texts), np.int32)
    for code, text in enumerate(cells.texts):
        if text != text.strip(_INVISIBLE):
            text = text.strip(_INVISIBLE + " ")
        if is_guarded and text.startswith("'") and FORMULA.match(text):
            text = text[1:]
        key = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
        codes[code] = spelling.setdefault(key, (len(spelling), text))[0]
        if text == key:  # of two spellings, the usual one stays
            spelling[key] = (codes[code], text)
    return replace(cells, texts=[text for _, text in spelling.values()], codes=codes[cells.codes])


def _without_comments(
    cells: Cells, marked: np.ndarray, quoted: set[str], *, is_delimited: bool
) -> Cells:
    """Drop the lines that start with # or %, unless such words are labels, as hashtags are."""
    if not marked.any():
        return cells
    texts = cells.texts
    for index in np.flatnonzero(marked[:_SAMPLE_LINES]).tolist():
        if _unmark_header(cells, index):
            cells = cells[~marked | (np.arange(len(cells)) >= index)]
            marked = cells.starting_with(_MARKS)
            return _without_comments(cells, marked, quoted, is_delimited=is_delimited)
    is_quoted = np.array([text in quoted for text in texts])
    marked = marked & ~(is_quoted[cells.column(0)] & (cells.widths > 1))
    spaced = np.array([bool(re.match(r"[#%]+(\s|$)|[#%]{2}", text)) for text in texts])
    doubtful = marked & ~spaced[cells.column(0)]
    if is_delimited:
        _mention_skipped_edges(cells[marked & ~doubtful], cells[~marked])
    targets = cells.distinct(cells.column(1)[doubtful | ~marked])
    if marked.all() or any(texts[code].startswith(_MARKS) for code in targets):
        return cells[doubtful | ~marked]
    # A marked line as wide as the others, above them all, may be their header.
    like_the_rest = doubtful & (cells.widths == cells.widths[~marked][0])
    like_the_rest[: max(int(np.argmin(marked)) - 1, 0)] = False
    if like_the_rest.any():
        notify(
            f"Line {cells.lines[like_the_rest][0]:,} starts with # or %, but is as wide as the "
            "others and is read like them. A comment needs a space after its mark."
        )
    return cells[~marked | like_the_rest]


def _mention_skipped_edges(comments: Cells, rows: Cells) -> None:
    """A label such as "# 1" makes its line look like a comment."""
    if not len(comments) or not len(rows):
        return
    seconds = comments.column(1)
    is_edge = (seconds != 0) & (np.isin(seconds, rows.column(0)) | np.isin(seconds, rows.column(1)))
    if is_edge.any():
        notify(
            f"Line {comments.lines[is_edge][0]:,} is skipped as a comment, though it could be an "
            "edge. A label that starts with # or % needs quotation marks."
        )


def _unmark_header(cells: Cells, index: int) -> bool:
    """STRING and BioGRID, among others, start their header with a comment's mark. Take it off."""
    marked, *rest = cells.row(index)
    name, below = marked.lstrip("#%"), cells.widths[index + 1 :][:1]
    if not name or name != name.lstrip() or (below > 1 + len(rest)).any():
        return False
    if below.size and cells.row(index + 1)[0].startswith(_MARKS):
        return False
    if not (named_ends([name, *rest]) or node_twins([name, *rest])):
        return False
    if name not in cells.texts:
        cells.texts.append(name)
    cells.codes[cells.firsts[index]] = cells.texts.index(name)
    return True


def _networkx_list(data: bytes) -> Cells:
    """What networkx's write_edgelist makes by default: ``u v {'weight': 2}``."""
    edges, names = [], dict[str, None]()
    for line, text in enumerate(data.decode().split("\n"), 1):
        if text.strip() and not text.startswith("#"):
            try:
                source, target, rest = text.split(None, 2)
                attributes = dict(ast.literal_eval(re.sub(r"np\.\w+\(", "(", rest)))
            except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
                raise fault(line, "expected two nodes and a dict of attributes") from None
            names |= dict.fromkeys(list(attributes)[: 100 - len(names)])
            edges.append((line, source, target, {"weight": 1} | attributes))
    rows = [(line, [u, v, *(str(x.get(name, "")) for name in names)]) for line, u, v, x in edges]
    return Cells.of_rows([(0, ["source", "target", *map(str, names)]), *rows])
