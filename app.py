"""Start with ``streamlit run app.py`` or ``sdpviz app``."""

from sdpviz.ui.navigation import navigation

navigation().run()
