"""A slider over the steps of a run."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from workbench._support.checks import check_count, check_non_negative
from workbench._support.feedback import notify, progress_bar
from workbench._support.files import atomic_path, check_suffix
from workbench.interactive._figures import draw_scene, small_png, with_caption
from workbench.interactive._page import Film, document, fragment
from workbench.interactive._scene import HEIGHT, WIDTH, Lines, Scene
from workbench.plots._internal import STYLE

# What a control carries unless it is told otherwise, to stay small and quick to make.
_MOST_PICTURES = 100  # each is drawn by matplotlib
_MOST_SCENES, _MOST_MARKS = 500, 500_000


class Scenes:
    """A `draw` whose pictures are scenes, so that the browser can draw them itself."""

    def __init__(self, at: Callable[[int], Scene]) -> None:
        self.at = at

    def __call__(self, figure: Figure, step: int) -> str:
        scene = self.at(step)
        draw_scene(figure, scene)
        return scene.caption


class Control:
    """A slider over a sequence of pictures, each with a caption. Steps count from 0.

    In Jupyter it carries its steps into the browser. So it also plays in a saved notebook without
    a kernel, and in a page that is made from one. Of a long run it carries a part, and says so.

    Args:
        name: The slider's title.
        readouts: The text that the slider shows at each step.
        draw: Is given an empty figure and a step, draws on it, and returns the caption.
        step: The step that is shown first, from 0.

    Raises:
        ValueError: If there is no such step.

    Examples:
        >>> control = Control("n", ["one", "two"], lambda figure, step: f"This is step {step}.")
        >>> len(control), control.caption(1)
        (2, 'This is step 1.')
    """

    def __init__(
        self,
        name: str,
        readouts: Sequence[object],
        draw: Callable[[Figure, int], str],
        *,
        step: int = 0,
    ) -> None:
        self._name, self._readouts, self._draw = name, [*map(str, readouts)], draw
        if not self._readouts:
            raise ValueError("a control needs at least one step, but readouts is empty")
        self._first = self._checked(step)

    def figure(self, step: int) -> Figure:
        """The picture at a step, to save for a slide or a handout.

        Args:
            step: Its number, from 0.

        Returns:
            A matplotlib figure.

        Raises:
            ValueError: If there is no such step.
        """
        return self._drawn(step)[0]

    def caption(self, step: int) -> str:
        """What happens at a step, in words.

        Args:
            step: Its number, from 0.

        Returns:
            The text under the picture.

        Raises:
            ValueError: If there is no such step.
        """
        if isinstance(self._draw, Scenes):
            return self._draw.at(self._checked(step)).caption
        return self._drawn(step)[1]

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        steps: Iterable[int] | None = None,
        seconds: float = 1.0,
        overwrite: bool = False,
    ) -> None:
        """Save the control as one file, which plays without Python or the network.

        Args:
            path: Ends in .html for a page with the slider, or in .gif for an animation with the
                captions. The file appears only once it is complete.
            steps: The steps to save, such as ``range(12)``. By default all are, but for a long
                run, of which a notice says what is left out.
            seconds: How long a GIF shows each step, from 0.02 to 600.
            overwrite: Whether to replace a file that exists.

        Raises:
            FileExistsError: If the file exists, without `overwrite`.
            ValueError: If the name has another ending, or there is no such step.
        """
        is_gif = check_suffix(path, (".html", ".htm", ".gif")) == ".gif"
        if not 0.02 <= check_non_negative("seconds", seconds) <= 600:
            raise ValueError(f"seconds must be from 0.02 to 600, not {seconds!r}")
        if steps is None:
            chosen, note = self._selection(_MOST_PICTURES if is_gif else self._room())
        elif isinstance(steps, Iterable) and (chosen := [*map(self._checked, steps)]):
            note = ""
        else:
            raise ValueError(f"steps must list at least one step, as range(5) does, not {steps!r}")
        with atomic_path(path, overwrite=overwrite) as scratch:
            if is_gif:
                self._write_gif(scratch, chosen, seconds)
            else:
                page = document(self._html(chosen, note)[0], Path(path).stem)
                scratch.write_text(page, encoding="utf-8", newline="\n")
        if note:
            notify(f"{note} To choose others, pass steps=, such as steps=range({len(self)}).")

    def __len__(self) -> int:
        return len(self._readouts)

    def __repr__(self) -> str:
        return f"<Control: {self._name} from {self._readouts[0]} to {self._readouts[-1]}>"

    def _checked(self, step: int) -> int:
        if check_count("step", step, least=0) >= len(self):
            raise ValueError(f"the steps go from 0 to {len(self) - 1}, so there is no step {step}")
        return int(step)

    def _drawn(self, step: int) -> tuple[Figure, str]:
        with mpl.rc_context(STYLE):
            figure = Figure(figsize=(WIDTH / 72, HEIGHT / 72))
            return figure, self._draw(figure, self._checked(step))

    def _room(self) -> int:
        """How many steps a page can carry."""
        if not isinstance(self._draw, Scenes):
            return _MOST_PICTURES
        marks = sum(
            len(marks.pairs if isinstance(marks, Lines) else marks.xy)
            for panel in self._draw.at(self._first).panels
            for marks in panel.marks
        )
        return max(_MOST_PICTURES, min(_MOST_MARKS // marks, _MOST_SCENES))

    def _selection(self, most: int) -> tuple[list[int], str]:
        """At most so many steps, and a sentence if that is not all of them."""
        if len(self) <= most:
            return list(range(len(self))), ""
        start = min(self._first, len(self) - most // 2)
        in_a_row = np.arange(start, start + most // 2)
        others = np.delete(np.arange(len(self)), in_a_row)
        spread = others[np.linspace(0, others.size - 1, most - in_a_row.size).round().astype(int)]
        note = (
            f"This shows {most} of the {len(self):,} steps: all from step {start:,} to "
            f"{in_a_row[-1]:,}, and the others at even intervals."
        )
        return np.union1d(in_a_row, spread).tolist(), note

    def _html(self, steps: list[int], note: str) -> tuple[str, bytes]:
        """The control with these steps, and the still picture that is in it."""
        film = Film()
        with progress_bar("Drawing", len(steps), " steps") as bar:
            for step in steps:
                if isinstance(self._draw, Scenes):
                    film.add_scene(self._readouts[step], self._draw.at(step))
                else:
                    figure, caption = self._drawn(step)
                    film.add_picture(self._readouts[step], caption, small_png(figure))
                bar.update()
        first = steps.index(self._first) if self._first in steps else 0
        still = small_png(self.figure(steps[first]))
        return fragment(film, str(self._name), first, note, still), still

    def _write_gif(self, path: Path, steps: list[int], seconds: float) -> None:
        frames = []
        with progress_bar("Drawing", len(steps), " steps") as bar:
            for step in steps:
                figure, caption = self._drawn(step)
                text = f"[{self._name}: {self._readouts[step]}]  {caption}"
                frames.append(with_caption(figure, text))
                bar.update()
        wait = round(1000 * seconds)
        frames[0].save(path, "gif", save_all=True, append_images=frames[1:], duration=wait, loop=0)

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        steps, note = self._selection(self._room())
        if note:
            note += " To see another stretch in full, start the control there with step=."
        html, still = self._html(steps, note)
        # The PNG is for whatever cannot show HTML, such as a notebook that is printed by LaTeX.
        shown = {"text/html": html, "image/png": still, "text/plain": repr(self)}
        return shown, {"image/png": {"width": round(WIDTH * 4 / 3)}}
