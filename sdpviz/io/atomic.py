"""Writing a file so that nobody ever sees half of it."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from sdpviz.errors import InputError


@contextmanager
def atomic_file(path: "str | os.PathLike[str]") -> Iterator[BinaryIO]:
    """A file that takes the place of ``path`` once it is complete, and else leaves no trace."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".sdpviz-{secrets.token_hex(8)}.part"
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # Never replace a device or pipe.
            with open(path, "wb") as file:
                yield file
            return
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode & 0o777)
        draft.replace(target)
    except OSError as error:
        cause = f"cannot be written: {str(error.strerror).lower()}"
        raise InputError(cause, file=os.fspath(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()
