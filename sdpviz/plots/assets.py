"""The browser's share of the drawing: plain scripts with no build step."""

from importlib.util import find_spec
from pathlib import Path

FRONTEND = Path(__file__).parent / "frontend"
STYLE = FRONTEND / "style.css"
_FIRST = ("core.js", "surface.js")


def scripts() -> list[Path]:
    """In loading order. Any further file in the folder adds a picture type."""
    rest = sorted(path for path in FRONTEND.glob("*.js") if path.name not in _FIRST)
    return [*(FRONTEND / name for name in _FIRST), *rest]


def plotly_script() -> Path:
    """The copy inside the installed package, since a classroom may have no network."""
    spec = find_spec("plotly")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"
