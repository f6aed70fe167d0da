"""What the other packages may use of `plots` beyond its public names: its look, and its parts."""

from workbench.appearance._internal import push_apart, sunflowers
from workbench.plots._edges import usual_width, widths_and_opacity
from workbench.plots._exploration import roles_in
from workbench.plots._fonts import drawable, with_fonts
from workbench.plots._groups import colours_of, text_colour
from workbench.plots._style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    PALE,
    RED,
    STYLE,
    as_html,
    as_png,
    shorten,
)
from workbench.plots._summaries import summary_html

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "PALE",
    "RED",
    "STYLE",
    "as_html",
    "as_png",
    "colours_of",
    "drawable",
    "push_apart",
    "roles_in",
    "shorten",
    "summary_html",
    "sunflowers",
    "text_colour",
    "usual_width",
    "widths_and_opacity",
    "with_fonts",
]
