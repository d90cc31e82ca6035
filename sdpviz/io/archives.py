"""Unpacking within limits: an archive's size is known before its content is kept."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from sdpviz.errors import InputError
from sdpviz.io.limits import Limits
from sdpviz.lazy import resolve

if TYPE_CHECKING:
    from zipfile import ZipFile

COMPRESSED_ENDINGS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_SIGNATURES = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d1AY&SY", "lzma": rb"\xfd7zXZ\x00"}


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Around a library's parser, which may raise nearly anything on damaged bytes."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the {what} is damaged or truncated") from error


def decompressed(data: bytes, limits: Limits) -> bytes:
    """``data`` itself, unless it is gzip, bzip2 or xz."""
    for module, signature in _SIGNATURES.items():
        if re.match(signature, data):
            with damage_reported(f"{module} archive"):
                stream = resolve(f"{module}:open")(io.BytesIO(data))
                while stream.read(2**20):
                    limits.check_unpacked(len(data), stream.tell())
                size = stream.tell()
                stream.seek(0)
                return stream.read(size)
    return data


def open_zip(data: bytes, limits: Limits) -> "ZipFile":
    """Its members cannot exceed the sizes checked here: ``zipfile`` stops reading at them."""
    from zipfile import ZipFile

    with damage_reported("zip archive"):
        archive = ZipFile(io.BytesIO(data))
    limits.check_unpacked(len(data), sum(member.file_size for member in archive.infolist()))
    return archive
