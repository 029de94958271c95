"""Finding the table of numbers in a file from an instrument, a spreadsheet or a script. It knows no physics."""

from cztqd_core.readers.tables.formats import find_table
from cztqd_core.readers.tables.table import NumberTable

__all__ = ["NumberTable", "find_table"]
