"""The saved page in headless Chromium, without a network."""

import networkx as nx
import pytest
from playwright.sync_api import expect

import workbench as wb

MARKUP = "</script><img src=x onerror='window.hit=1'> $$x$$ {{7*7}}"
PATIENCE = 120_000


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(offline=True), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda sent: sent.url.startswith(("file:", "data:")) or faults.append(sent))
    yield page
    page.close()
    assert faults == []


def cliques(count, size, **view):
    graph = nx.ring_of_cliques(count, size)
    for node in graph:
        graph.nodes[node].update({"name": f"Person {node}", MARKUP: MARKUP if node % 2 else "no"})
    graph.nodes[size + 2]["name"], graph.nodes[0]["name"] = "Zoë Quill", MARKUP
    return wb.explore(wb.Partition(graph, [node // size for node in graph]), **view)


def show(page, view, folder):
    view.save(folder / "map.html")
    page.goto((folder / "map.html").as_uri())
    page.wait_for_selector("[data-drawn]")


def changes_the_picture(page, action):
    before = page.locator("#map").screenshot()
    action()
    return any(page.locator("#map").screenshot() != before for _ in range(100))


def place_of(page, mark):
    box = page.locator("#map").bounding_box()
    x, y = page.evaluate(
        "id => { const d = explorer.drawing;"
        "return d.onScreen(d.marks.find(mark => mark.id === id), d.view) }",
        mark,
    )
    return box["x"] + x, box["y"] + y


def test_a_large_graph_is_searched_and_its_communities_opened(page, tmp_path):
    show(page, cliques(3, 501, stability=False), tmp_path)
    expect(page.locator("#status")).to_contain_text("The discs are the communities")
    assert changes_the_picture(page, lambda: page.mouse.click(*place_of(page, 2)))
    expect(page.locator("#place")).to_have_text("Community 2: 501 nodes")
    expect(page.locator("#status")).to_contain_text("of these 125,250 edges is drawn")

    page.get_by_label("Search by name").fill("zoe q")
    expect(page.locator("#matches button")).to_have_count(1)
    assert changes_the_picture(page, lambda: page.keyboard.press("Enter"))
    expect(page.locator("#place")).to_contain_text("Community 1")
    expect(page.locator("#details h2").first).to_have_text("Zoë Quill")
    expect(page.locator("#details")).to_contain_text("Show more (450 left)")
    page.get_by_label("Search by name").fill("Person 501")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("1 neighbour in other communities")


def test_a_small_graph_is_coloured_and_zoomed_and_its_text_stays_text(page, tmp_path):
    show(page, cliques(4, 5, title=MARKUP), tmp_path)
    expect(page.locator("h1")).to_have_text(MARKUP)
    page.mouse.move(*place_of(page, 0))
    expect(page.locator("#tip h2")).to_have_text(MARKUP)
    page.mouse.click(*place_of(page, 0))
    expect(page.locator("#details .row:not(.close)")).to_have_count(5)
    assert changes_the_picture(page, lambda: page.get_by_label("Close").click())
    assert changes_the_picture(page, lambda: page.select_option("select", label="stability"))
    assert changes_the_picture(page, lambda: page.select_option("select", index=1))
    assert changes_the_picture(page, page.locator("#communities button").nth(1).click)
    assert changes_the_picture(page, page.get_by_label("Zoom out").click)
    assert page.evaluate("window.hit") is None
    expect(page.locator("img")).to_have_count(0)


def test_names_are_found_without_accents_and_namesakes_are_told_apart(page, tmp_path):
    graph = nx.path_graph(8)
    names = ["Łódź", "Tromsø", "Đức", "O’Neil", "Straße", "Kim", "Kim", "Bo"]
    for node, name in enumerate(names):
        graph.nodes[node].update(name=name, community=node % 2)
    show(page, wb.explore(wb.leiden(graph), stability=False), tmp_path)
    for typed, name in zip(["lodz", "tromso", "duc", "o'neil", "strasse"], names, strict=False):
        page.get_by_label("Search by name").fill(typed)
        expect(page.locator("#matches button")).to_contain_text(name)
    page.get_by_label("Search by name").fill("kim")
    expect(page.locator("#matches button", has_text="node 6")).to_have_count(1)
    expect(page.locator("option")).to_have_text(["community", "community (attribute)"])


def test_a_named_node_is_found_by_a_label_with_accents(page, tmp_path):
    graph = nx.Graph([("Łódź", "Köln")])
    nx.set_node_attributes(graph, {"Łódź": "East office", "Köln": "West office"}, "name")
    show(page, wb.explore(wb.Partition(graph, [0, 0]), stability=False), tmp_path)
    for typed, name in [("Łódź", "East office"), ("koln", "West office")]:
        page.get_by_label("Search by name").fill(typed)
        expect(page.locator("#matches button")).to_contain_text(name)


def test_two_views_in_one_notebook_keep_apart(page, tmp_path):
    views = [cliques(count, 3, stability=False)._repr_html_() for count in (2, 3)]
    (tmp_path / "both.html").write_text('<meta charset="utf-8">' + "".join(views), "utf-8")
    page.goto((tmp_path / "both.html").as_uri())
    for frame, count in zip(page.frames[1:], (2, 3), strict=True):
        frame.locator("body").scroll_into_view_if_needed()
        frame.wait_for_selector("[data-drawn]")
        expect(frame.locator("#communities button")).to_have_count(count)


def test_arcs_have_heads_and_negative_ones_dashes(page, tmp_path):
    arcs = [("a", "b", 2), ("b", "a", -3), ("c", "a", 1)]
    graph = wb.as_graph(arcs, directed=True, signed=True)
    show(page, wb.explore(wb.Partition(graph, [0, 0, 1]), stability=False), tmp_path)
    expect(page.locator("#key")).to_have_text("→ from source to targetpositivenegative")
    assert page.evaluate("explorer.drawing.sources.triangle.data.x.length") == 3
    dashes = page.evaluate("explorer.drawing.sources.segment.data.line_dash")
    assert sorted(map(bool, dashes)) == [False, False, True]
    page.mouse.click(*place_of(page, page.evaluate("explorer.network.names.indexOf('a')")))
    rows = page.locator("#details .row .quiet")
    expect(rows).to_have_text(
        ["community 1 · ← in weight 1", "community 0 · → out weight 2, ← in weight -3"]
    )


def test_the_two_sides_have_two_shapes(page, tmp_path):
    graph = wb.as_graph([("Ana", "film"), ("Bo", "film")], bipartite=True)
    show(page, wb.explore(wb.Partition(graph, [0, 0, 0]), stability=False), tmp_path)
    expect(page.locator("#key")).to_have_text("side 0side 1")
    shapes = page.evaluate("explorer.drawing.marks.map(mark => [mark.name, mark.marker])")
    assert dict(shapes) == {"Ana": "circle", "Bo": "circle", "film": "square"}


def test_a_colour_means_one_thing_at_a_time(page, tmp_path):
    show(page, cliques(4, 5, stability=False), tmp_path)
    page.mouse.click(*place_of(page, 0))
    dots = page.locator(".row .swatch:visible")
    expect(dots).to_have_count(5 + 4)
    page.select_option("select", index=1)
    expect(dots).to_have_count(0)
    expect(page.locator("#key .swatch:visible")).to_have_count(2)
    page.select_option("select", index=0)
    expect(dots).to_have_count(5 + 4)
