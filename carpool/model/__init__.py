"""The plain, frozen values that say what a day and a plan are. Every other package but the solver reads them.

A `Day` has `Site`s, `Order`s, `VehicleType`s and `Settings`. A `Plan` has the day, a `Route` for each truck
and a `Share` for each company. A route is `Stop`s, whose activities form one timeline, and any `Violation`s.
"""

from carpool.model.activities import Activity, Break, Drive, Load, Service, Setup, Unload, Wait
from carpool.model.baselines import Baseline, Baselines
from carpool.model.day import Day
from carpool.model.given_routes import GivenRoute, GivenStop
from carpool.model.order import AtBase, AtWarehouse, Consignment, Order, Portion, Store
from carpool.model.plan import Change, Plan, RevisionKind, Unserved
from carpool.model.reports import DaySoFar, GivenReport, PlannedTimes, Report, StopStatus
from carpool.model.roads import DrivingSide, Kerb, Leg, SourceKind, Street
from carpool.model.route import Base, DriverBreak, Route, RouteTotals, Stop, StopKind
from carpool.model.settings import Settings
from carpool.model.shares import Fairness, Share, Split, TermCost
from carpool.model.site import Amounts, BadRow, LatLon, Located, Role, Site, SiteKey
from carpool.model.speeds import Speeds
from carpool.model.times import Window
from carpool.model.vehicles import VEHICLES, Vehicle, VehicleType
from carpool.model.violation import Violation

__all__ = [
    "VEHICLES",
    "Activity",
    "Amounts",
    "AtBase",
    "AtWarehouse",
    "BadRow",
    "Base",
    "Baseline",
    "Baselines",
    "Break",
    "Change",
    "Consignment",
    "Day",
    "DaySoFar",
    "Drive",
    "DriverBreak",
    "DrivingSide",
    "Fairness",
    "GivenReport",
    "GivenRoute",
    "GivenStop",
    "Kerb",
    "LatLon",
    "Leg",
    "Load",
    "Located",
    "Order",
    "Plan",
    "PlannedTimes",
    "Portion",
    "Report",
    "RevisionKind",
    "Role",
    "Route",
    "RouteTotals",
    "Service",
    "Settings",
    "Setup",
    "Share",
    "Site",
    "SiteKey",
    "SourceKind",
    "Speeds",
    "Split",
    "Stop",
    "StopKind",
    "StopStatus",
    "Store",
    "Street",
    "TermCost",
    "Unload",
    "Unserved",
    "Vehicle",
    "VehicleType",
    "Violation",
    "Wait",
    "Window",
]
