"""The options of a plan, shared by every front end."""

from dataclasses import dataclass

from carpool.roads import VEHICLES, Objective, RoadOptions


@dataclass(frozen=True, kw_only=True)
class Settings:
    vehicle: str = "truck"
    optimize: Objective = "distance"
    max_snap_m: float = 1000
    algorithm: str = "auto"
    time_limit: float = 10
    seed: int = 0
    repeating: bool = False
    tiles: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

    @property
    def road_options(self) -> RoadOptions:
        return RoadOptions(VEHICLES[self.vehicle], self.optimize, self.max_snap_m)
