"""``sdpviz app``: Streamlit, started on our script."""

import argparse

from sdpviz.samples import APP_FOLDER


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Further flags go to Streamlit, for example --server.port 8600."
    parser.set_defaults(forwarded=[])


def run(arguments: argparse.Namespace) -> int:
    from streamlit.web.cli import main

    main(["run", str(APP_FOLDER / "app.py"), *arguments.forwarded], prog_name="streamlit")
    return 0
