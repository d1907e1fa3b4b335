"""Roads from an OSRM server, for networks too large for one machine."""

from carpool.roads.osrm.source import OsrmSource

__all__ = ["OsrmSource"]
