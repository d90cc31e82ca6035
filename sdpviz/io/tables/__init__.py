"""Text as rows of cells: what every line-based format is read from."""

from sdpviz.io.tables.table import Table, split_table

__all__ = ["Table", "split_table"]
