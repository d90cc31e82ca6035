"""Refusing work that would not fit, before it allocates."""

from pathlib import Path

from sdpviz.errors import InputError

_ALWAYS_FITS = 2**28


def readable_size(size: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9)):
        if size >= scale:
            return f"{size / scale:,.1f} {unit}"
    return f"{size / 1e6:,.0f} MB"


def available_memory() -> int:
    """Free bytes on this machine, or the container's limit where that is less."""
    import psutil

    free = int(psutil.virtual_memory().available)
    try:
        return min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return free


def require_memory(size: float, what: str, advice: str) -> None:
    """Raise unless ``size`` bytes are free. ``advice`` says what to use instead."""
    if size > _ALWAYS_FITS and size > (free := available_memory()):
        raise InputError(
            f"{what} needs about {readable_size(size)} of memory and "
            f"{readable_size(free)} is free: {advice}"
        )
