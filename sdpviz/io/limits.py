"""How large a file may be."""

from dataclasses import dataclass

from sdpviz.errors import InputError


@dataclass(frozen=True)
class Limits:
    """``size`` is in bytes after unpacking, and stays below 2³¹ so that offsets fit 32 bits."""

    nodes: int = 20_000_000
    edges: int = 100_000_000
    cells: int = 500_000_000
    size: int = 2_000_000_000

    def check(
        self, *, nodes: float = 0, edges: float = 0, cells: float = 0, line: int | None = None
    ) -> None:
        """Raise if a count, claimed or found, is too large."""
        for noun, count in (("nodes", nodes), ("edges", edges), ("cells", cells)):
            if count > (limit := getattr(self, noun)):
                cause = f"too many {noun}: {int(count):,}, and the limit is {limit:,}"
                raise InputError(cause, line=line)

    def check_unpacked(self, packed: int, unpacked: int) -> None:
        """Raise if an archive grows past the limit, or far more than real data does."""
        limit = min(self.size, max(2**28, 200 * packed))
        if unpacked > limit:
            raise InputError(f"the archive expands past the limit of {limit / 1e6:,.0f} MB")


LIBRARY_LIMITS = Limits()
APP_LIMITS = Limits(nodes=200_000, edges=2_000_000, cells=25_000_000, size=200_000_000)
