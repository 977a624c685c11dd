"""The one reader of observations and reference data: from a file to the values of fields at points.

It knows no equation. Where a file can be read in two ways, it stops and names the key that settles it.
"""

from asys_mcp.datafiles.arrays import ORDER
from asys_mcp.datafiles.reader import read_samples
from asys_mcp.datafiles.records import DataFile, Grid, Request, Samples, Verdict

__all__ = ["ORDER", "DataFile", "Grid", "Request", "Samples", "Verdict", "read_samples"]
