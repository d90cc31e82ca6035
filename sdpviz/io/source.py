"""A file's name and bytes, from a path or an upload."""

import codecs
import os
from dataclasses import dataclass
from pathlib import Path

from sdpviz.errors import InputError


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes

    def text(self) -> str:
        """Decoded, with "\\n" for every line end."""
        wide = self.data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = self.data.decode("utf-16" if wide else "utf-8-sig", "replace")
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, file=self.name, line=line)


def open_source(file: "str | os.PathLike[str] | Source") -> Source:
    if isinstance(file, Source):
        return file
    try:
        return Source(os.fspath(file), Path(file).read_bytes())
    except OSError as error:
        raise InputError(str(error.strerror).lower(), file=os.fspath(file)) from None
