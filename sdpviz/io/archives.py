"""Unpacking within limits: an archive's size is known before its content is kept."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from sdpviz.errors import InputError
from sdpviz.io.atomic import atomic_file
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
    """``data`` itself, unless it is gzip, bzip2, xz or a zip archive of one file."""
    if data.startswith(b"PK\x03\x04"):
        return _only_member(data, limits) or data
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


def _only_member(data: bytes, limits: Limits) -> bytes | None:
    """None for several files, as in a workbook, and for NumPy's archive of one array."""
    archive = open_zip(data, limits)
    litter = re.compile(r"^__MACOSX/|/$|\.DS_Store$")
    members = [member for member in archive.infolist() if not litter.search(member.filename)]
    if len(members) != 1 or members[0].filename.endswith((".npy", ".xml", ".json")):
        return None
    with damage_reported("zip archive"):
        return archive.open(members[0]).read(members[0].file_size)


def write_packed(path: "str | os.PathLike[str]", data: bytes) -> None:
    """Write atomically, and compressed if the name ends in ".gz", ".bz2" or ".xz"."""
    ending = os.path.splitext(path)[1].lower()
    if ending == ".zip":
        raise InputError("a compressed file must end in .gz, .bz2 or .xz", file=os.fspath(path))
    if module := COMPRESSED_ENDINGS.get(ending):
        data = resolve(f"{module}:compress")(data)
    with atomic_file(path) as file:
        file.write(data)


def open_zip(data: bytes, limits: Limits) -> "ZipFile":
    """Its members cannot exceed the sizes checked here: ``zipfile`` stops reading at them."""
    from zipfile import ZipFile

    with damage_reported("zip archive"):
        archive = ZipFile(io.BytesIO(data))
    limits.check_unpacked(len(data), sum(member.file_size for member in archive.infolist()))
    return archive
