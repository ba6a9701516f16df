"""From the bytes of a file to grids of text cells, whatever the format."""

from mfa.reading.formats.document import Document, File, load_document, read_bytes
from mfa.reading.formats.grid import Grid

__all__ = ["Document", "File", "Grid", "load_document", "read_bytes"]
