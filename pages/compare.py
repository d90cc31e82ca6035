"""Compare: several solvers race from one starting point."""

import streamlit as st

from sdpviz.errors import InputError
from sdpviz.problems.community import Community
from sdpviz.problems.maxcut import MaxCut
from sdpviz.ui.downloads import show_downloads
from sdpviz.ui.graph_sources import pick_graph
from sdpviz.ui.race import Race, pick_entrants
from sdpviz.ui.session import recall, remember
from sdpviz.ui.shell import open_page
from sdpviz.ui.solving import play, player_for, report, show_update

PROBLEMS = {"maxcut": MaxCut, "community": Community}
TITLES = {"maxcut": "Max-Cut", "community": "Communities"}

form = open_page("compare", "Compare", "Several solvers race from one starting point.")
messages = st.container()
try:
    with st.sidebar:
        graph = pick_graph(form, "random")
        kind = PROBLEMS[form.choice("problem", "Problem", TITLES, "What to solve on the graph.")]
        posed = graph.posed(kind, f"sdpviz.{kind.__name__}")
        settings, entrants = pick_entrants(form, posed.value)
    key = posed.key, settings, tuple(entrants.items())
    race = Race(posed.value, settings, entrants, posed.editable)
    _, race = remember("shown", key, lambda: (posed, race))
    player_for(key, race.begin, race.scene, pace=10)
except InputError as error:
    with messages:
        report(error)
form.publish()

if shown := recall("shown"):  # After bad input this is still the last good race.
    (posed, race), player = shown, recall("player")
    play(player)
    with st.container(key="extras"):
        show_downloads(player, posed.title, race.downloads(player), lambda: race.code(posed.code))
        for solver in dict.fromkeys(recipe.solver for recipe in race.entrants.values()):
            show_update(solver)
        with st.expander("This race in Python"):
            st.code(race.code(posed.code))
