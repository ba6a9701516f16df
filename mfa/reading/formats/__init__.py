"""From the bytes of a file to grids of text cells, whatever the format."""

from mfa.reading.formats.document import Document, File, load_document, read_bytes
from mfa.reading.formats.grid import Grid
from mfa.reading.formats.long_file import LongFile, reporting_progress

__all__ = [
    "Document",
    "File",
    "Grid",
    "LongFile",
    "load_document",
    "read_bytes",
    "reporting_progress",
]
