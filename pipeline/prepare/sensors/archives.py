"""The path that releases 1.0 and 1.1 gave `pipeline.read.archives`."""

from ...read.archives import MOST_BYTES, MOST_MEMBERS, Unpacker, is_archive, last_part

__all__ = ["MOST_BYTES", "MOST_MEMBERS", "Unpacker", "is_archive", "last_part"]
