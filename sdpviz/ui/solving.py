"""The solving page, written once: source, solver, live pictures, the update, and downloads."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import streamlit as st

from sdpviz.errors import InputError
from sdpviz.io.limits import APP_LIMITS
from sdpviz.io.runs import load_run
from sdpviz.io.source import Source
from sdpviz.plots.scene import Scene, scene_for
from sdpviz.problems.base import Problem
from sdpviz.result import Result
from sdpviz.solvers import solver_class
from sdpviz.ui.downloads import Download, show_downloads, standard_downloads
from sdpviz.ui.form import Form
from sdpviz.ui.live import show_live
from sdpviz.ui.player import Begin, Player
from sdpviz.ui.session import recall, remember
from sdpviz.ui.shell import is_presenting, open_page
from sdpviz.ui.solver_form import Recipe, pick_recipe
from sdpviz.ui.sources import Picked, Waiting
from sdpviz.ui.text import plain, show_error


def solving_page(
    name: str, title: str, intro: str, pose: Callable[[Form], Picked], **more: Any
) -> None:
    """A whole page that is one :func:`solving_view`."""
    solving_view(open_page(name, title, intro), pose, **more)


def solving_view(
    form: Form,
    pose: Callable[[Form], Picked],
    *,
    defaults: Mapping[str, Any] | Callable[[Any], Mapping[str, Any]] | None = None,
    pace: int = 4,
    downloads: Callable[[Any], Sequence[Download]] = standard_downloads,
) -> None:
    """``pose`` draws the sidebar's source widgets and returns the problem.

    ``defaults`` is as for :func:`pick_recipe`, or a function from the problem to that.
    """
    messages = st.container()
    source, solver, saving = (st.sidebar.container() for _ in range(3))
    try:
        with saving.expander("Open a saved run"):
            opened, warm = _pick_saved(form)
        saved = opened.value if opened else None
        with source:
            posed = _posed_by(opened) if opened else pose(form)
            _describe(posed.value)
        if saved and not warm:
            recipe = Recipe.of(saved.solver, **saved.settings.values(), **saved.options)
        else:
            with solver:
                chosen = defaults(posed.value) if callable(defaults) else defaults or {}
                recipe = pick_recipe(form, posed.value, chosen)

        def begin() -> dict[str, Any]:
            replayed = saved and not warm
            return {recipe.solver: saved if replayed else recipe.start(posed.value, initial=saved)}

        def scene(problem: Problem) -> Scene:
            return scene_for(problem, **({"editable": True} if posed.editable else {}))

        player_for((posed.key, recipe, warm), begin, scene, pace)
        initial = opened.code if opened and warm else None
        remember("shown", (posed.key, recipe, warm), lambda: (posed, recipe, initial))
    except InputError as error:
        with messages:
            report(error)
    form.publish()

    if shown := recall("shown"):  # After bad input this is still the last good run.
        posed, recipe, initial = shown
        player = recall("player")
        play(player)
        show_update(recipe.solver)
        with st.container(key="extras"):
            offers = downloads(posed.value)
            show_downloads(player, posed.title, offers, lambda: _code(*shown, player))
            with st.expander("This run in Python"):
                st.code(_code(posed, recipe, initial))


def player_for(
    key: Hashable,
    begin: Begin,
    scene: Callable[[Any], Scene] = scene_for,
    pace: int = 4,
    *,
    playing: bool = False,
) -> Player:
    """The page's player, made anew when ``key`` changes. It keeps the pace that the user chose."""

    def make() -> Player:
        before = recall("player")
        player = Player(begin, scene, before.pace if before and before.pace_chosen else pace)
        player.playing, player.pace_chosen = playing, bool(before and before.pace_chosen)
        return player

    return remember("player", key, make)


def play(player: Player, *, compact: bool = False) -> None:
    """The transport, verdict and pictures. ``compact`` leaves room for a few lines above."""
    show_live(player, "large" if is_presenting() else "compact" if compact else "normal")


def report(error: InputError) -> None:
    if isinstance(error, Waiting):
        st.info(plain(str(error)))
    else:
        show_error(error)


def show_update(solver: str) -> None:
    """The algorithm's update in typeset mathematics, under this step's story."""
    algorithm = solver_class(solver)
    with st.container(border=True):
        st.markdown(f"**{algorithm.title}.** {algorithm.summary}")
        st.latex(algorithm.formula)


def _pick_saved(form: Form) -> tuple[Picked | None, bool]:
    file = st.file_uploader("Run file", help="From the Run button, or from sdpviz solve --out.")
    if file is None:
        return None, False
    warm = st.toggle("Continue from its factor", help="Start a new run where this one ended.")
    form.keep("source", "upload")
    form.keep("file", file.name)
    source = Source(file.name, file.getvalue(), APP_LIMITS)
    result = remember("saved", file.file_id, lambda: load_run(source))
    return Picked(file.file_id, file.name, result, f"sdpviz.load_run({file.name!r})"), warm


def _posed_by(opened: Picked) -> Picked:
    result: Result = opened.value
    st.caption(plain(f"Showing the saved run {opened.title}. Remove it below to choose another."))
    return Picked(opened.key, opened.title, result.problem, f"{opened.code}.problem")


def _describe(problem: Problem) -> None:
    size = f"{problem.nodes:,} nodes, {problem.edges:,} edges." if hasattr(problem, "graph") else ""
    if text := " ".join([size, *problem.notes]).strip():
        st.caption(plain(text))


def _code(posed: Picked, recipe: Recipe, initial: str | None, player: Player | None = None) -> str:
    """With a ``player``, the lines stop at the step that it shows."""
    keywords = {name: repr(value) for name, value in recipe.keywords.items()}
    if initial:
        keywords["initial"] = initial
    if player and player.tracks and (frame := player.frames()[0]).result is None:
        keywords["max_iterations"] = str(frame.step.iteration)
    arguments = "".join(f", {name}={value}" for name, value in keywords.items())
    return (
        f"import sdpviz\n\nproblem = {posed.code}\n"
        f"result = sdpviz.solve(problem, {recipe.solver!r}{arguments})\nprint(result)\n"
    )
