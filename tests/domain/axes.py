"""One or more axes of every kind."""

from asys_mcp.domain import Interval, Periodic, Radius, Time

AXES = {
    "interval": Interval("x", -1.0, 2.0),
    "stretched": Interval("x", 0.5, 3.0, finest=1e-2),
    "periodic": Periodic("x", -1.0, 2.0),
    "ball": Radius("r", 0.0, 2.0, dimension=3),
    "annulus": Radius("r", 0.5, 2.0, dimension=2),
    "stretched disc": Radius("r", 0.0, 3.0, finest=1e-2, dimension=2),
    "time": Time("t", 0.0, 2.0),
    "collapse": Time("t", 1.0, 2.0, singular_time=2.01),
}
