"""``python -m sdpviz`` is the ``sdpviz`` command."""

from sdpviz.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
