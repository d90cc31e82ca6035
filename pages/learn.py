"""Lessons: a few words, a prepared live example, a thing to try and what to notice."""

import streamlit as st

from sdpviz.lessons.scene import LessonScene
from sdpviz.ui.lesson import pick_example, pick_slide
from sdpviz.ui.shell import open_page
from sdpviz.ui.showing import play, player_for, show_update

form = open_page("learn", "Lessons", "Read, try, and see whether you notice it too.")
words, pictures = st.columns([1, 1.9], gap="medium")
with words:
    slide = pick_slide(form)
    st.markdown(f"##### {slide.title}\n\n{slide.text}\n\n:blue[**Try.**] {slide.attempt}")
    example = pick_example(form, slide)
    st.markdown(f":orange[**Notice.**] {slide.notice}")
form.publish()

with pictures:
    player = player_for(
        (slide, example),
        lambda: {example.solver: example.start()},
        lambda problem: LessonScene(problem, slide.pictures),
        slide.pace,
    )
    play(player)
    show_update(example.solver)
