import bz2
import gzip
import zipfile

import openpyxl
import pandas as pd
import pytest

import workbench as wb

pytestmark = pytest.mark.filterwarnings("ignore::workbench.Notice")

EDGES = {("007", "7"): 1.5, ("7", "NA"): 2.0, ("007", "NA"): 1200.0, ("NA", "Zoë"): 0.25}
CLEAN = "source,target,weight\n007,7,1.5\n7,NA,2\nNA,007,1200\nNA,Zoë,0.25\n"
BARE = CLEAN.partition("\n")[2]
MATRIX = ",007,7,NA,Zoë\n007,0,1.5,1200,0\n7,1.5,0,2,0\nNA,1200,2,0,0.25\nZoë,0,0,0.25,0\n"


def edges_of(graph):
    return {tuple(sorted((u, v))): w for u, v, w in graph.edges().itertuples(index=False)}


@pytest.fixture
def read(tmp_path):
    def read(content, name="graph.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return wb.read_graph(tmp_path / name, **options)

    return read


SAVED = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "thousands": lambda text: text.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "excel's hint": lambda text: "sep=;\n" + text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "blanks": lambda text: text.replace(",", "  "),
    "padded": lambda text: text.replace(",", " , "),
    "quoted": lambda text: "".join(f'"{x}"\n' for x in text.replace(",", '","').splitlines()),
    "title": lambda text: "Calls in March,,\n\n" + text,
    "comments": lambda text: "# calls, by month\n% and more\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "empty columns": lambda text: "".join(f",{line},,\n" for line in text.splitlines()),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


@pytest.mark.parametrize("text", [CLEAN, BARE, MATRIX], ids=["table", "no header", "matrix"])
@pytest.mark.parametrize("saved", SAVED)
def test_a_table_as_people_save_it(read, text, saved):
    assert edges_of(read(SAVED[saved](text))) == EDGES


@pytest.mark.parametrize(
    "text",
    [
        "FROM,To,Weight\n" + BARE,
        "caller,friend,weight\n" + BARE,
        CLEAN.replace("NA,007", "source,target,weight\nNA,007"),
        'Weight,note,Target,Source\n1.5,x,7,007\n2,,NA,7\n1200,"a,\nb",007,NA\n.25,,Zoë,NA\n',
        ",a,b,weight\n" + "".join(f"{i},{line}\n" for i, line in enumerate(BARE.splitlines())),
        "".join(f"{u} {v} {{'weight': {w}, 'year': 2}}\n" for (u, v), w in EDGES.items()),
        "007 7 1,5\n7 NA 2 # old friends\n\nNA\t007 1200\nNA Zoë 0,25\n",
        ",007,7,NA,Zoë\n007,-,1.5,1200\n7,,-,2\nNA,,,-,0.25\nZoë,,,,-\n",
        MATRIX.replace("NA,Zoë\n", "na,Zoe\u0308,remarks\n").replace(",0\n", ",0,seen\n"),
        "007,7,NA,Zoë,\n0,1.5,1200,0,007\n1.5,0,2,0,7\n1200,2,0,.25,NA\n0,0,.25,0,Zoë\n",
        MATRIX[1:],
        "name,Zoë,NA,7,007\n007,0,1200,1.5,0\n7,0,2,0,1.5\nNA,.25,0,2,1200\nZoë,0,.25,0,0\n",
    ],
)
def test_other_layouts(read, text):
    assert edges_of(read(text)) == EDGES


@pytest.mark.parametrize("text", [CLEAN, MATRIX])
def test_a_workbook(tmp_path, text):
    book = openpyxl.Workbook()
    for row in [["Calls"], [], *(line.split(",") for line in text.splitlines())]:
        book.active.append(
            [None] + [x if x in ("007", "") or x.isalpha() else float(x) for x in row]
        )
    book.save(tmp_path / "calls.xlsx")
    assert edges_of(wb.read_graph(tmp_path / "calls.xlsx")) == EDGES


def test_a_zip_with_several_files_asks_which(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "all.zip", "w") as archive:
        archive.writestr("data/calls.csv", CLEAN)
        archive.writestr("README", "about")
    assert edges_of(wb.read_graph(path)) == EDGES
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("other.csv", "a,b\n")
    with pytest.raises(ValueError, match="member="):
        wb.read_graph(path)
    assert edges_of(wb.read_graph(path, member="calls.csv")) == EDGES


def test_hashtags_are_labels(read):
    assert read("#python,#rust\n#rust,#go\n").nodes == ("#python", "#rust", "#go")


def test_konect(read):
    assert read("% bip unweighted\n1 1\n1 2\n", "out.x").nodes == ("left 1", "right 1", "right 2")
    assert read("% sym unweighted\n% 1 3 3\n1 2\n", "out.x").nodes == ("1", "2", "3")


def test_a_matrix_without_labels(read):
    assert edges_of(read("0 1 0\n1 0 2\n0 2 0\n", "a.txt")) == {(1, 2): 1, (2, 3): 2}
    assert read("0 1 1\n1 2 1\n2 0 1\n", "a.txt").nodes == ("0", "1", "2")


@pytest.mark.parametrize(
    ("text", "message", "option", "edges"),
    [
        ('source,target,weight\na,b,"1,200"\n', "decimal=", {"decimal": ","}, {("a", "b"): 1.2}),
        ("source;target;weight\na;b;1.200\n", "decimal=", {"decimal": ","}, {("a", "b"): 1200}),
        ("who,whom\na,b\nb,c\n", "header=", {"header": True}, {("a", "b"): 1, ("b", "c"): 1}),
        (b"\x81,\x8d\n", "encoding=", {"encoding": "cp850"}, {("ì", "ü"): 1}),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(read, text, message, option, edges):
    with pytest.raises(ValueError, match=message):
        read(text)
    assert edges_of(read(text, **option)) == edges


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n\n3\n", "line 3: an edge needs two nodes"),
        (CLEAN + "a,b,$4.20\n", "line 6: .* is not a number; remove its unit"),
        (CLEAN + "a,b,heavy\n", "line 6: 'heavy' is not a number"),
        (BARE + "a,b,heavy\n", "line 5: 'heavy' is not a number"),
        (CLEAN + "a,b,-4\n", "line 6: the edge .'a', 'b'"),
        (CLEAN + "a,b,\n", "line 6: .* has no weight"),
        (CLEAN + "Smith, J.,b,2\n", "line 6: there are more cells than headings"),
        (CLEAN + '"a,b,2\n', "line 6: a quotation mark"),
        (MATRIX.replace("\nZoë", "\nZoe"), "line 1: .*'Zoë' is only a column"),
        (",2\n2,3\n3,1\n", "line 1: an edge needs two nodes"),
        ("é,ü\nü,ø\n".encode() + b"a,\xe9\n", "line 3: a byte here is not UTF-8"),
        ("", "empty"),
        (b"\x89PNG\r\n\0\0", "not text"),
    ],
)
def test_a_malformed_table_gets_its_line_and_reason(read, text, message):
    with pytest.raises(ValueError, match=f"graph.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("My title\n" + CLEAN, "title"),
        (CLEAN.encode("cp1252"), "Windows-1252"),
        ("source,target,year\na,b,1999\n", "'year'"),
        ("a b\nb a\n", "repeat"),
        ("1 2\n2.0 3\n", "'2.0' is a node of just that name"),
        ("source,target,type\na,b,Directed\n", "directed"),
    ],
)
def test_nothing_is_dropped_in_silence(read, text, notice):
    with pytest.warns(wb.Notice, match=notice):
        read(text)


def test_a_table_of_nodes_is_joined(read, tmp_path):
    (tmp_path / "people.csv").write_text("age;Id;code\n31;7;01\n;NA;02\n40;lone;03\n")
    people = read(CLEAN, nodes=tmp_path / "people.csv").node_data
    assert people.index.tolist() == ["007", "7", "NA", "Zoë", "lone"]
    assert people.age.dropna().to_dict() == {"7": 31, "lone": 40}
    assert people.code["NA"] == "02"
    assert read("1 2\n", nodes=pd.DataFrame({"id": [2, 1], "x": [5, 6]})).node_data.x.tolist() == [
        6,
        5,
    ]
    with pytest.raises(ValueError, match="twice"):
        read("1 2\n", nodes=pd.DataFrame({"id": [1, 1]}))
