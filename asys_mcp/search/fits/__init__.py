"""The queue of fits, and the places where they run: warm child processes, or a Dask cluster."""

from asys_mcp.search.fits.fit_queue import FitOptions, FitQueue

__all__ = ["FitOptions", "FitQueue"]
