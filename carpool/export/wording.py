"""Figures as people read them, in the same words as on the map."""

from carpool.roads import Vehicle


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def km(metres: float) -> str:
    return f"{metres / 1000:z,.1f}\u00a0km"


def duration(seconds: float) -> str:
    hours, minutes = divmod(int(seconds / 60 + 0.5), 60)
    return f"{hours}\u00a0h\u00a0{minutes}\u00a0min" if hours else f"{minutes}\u00a0min"


def percent(part: float, whole: float) -> str:
    return f"{part / whole if whole else 0:z.0%}"


def vehicle_size(vehicle: Vehicle) -> str:
    return (
        f"{vehicle.weight_t:g}\u00a0t, {vehicle.height_m:g}\u00a0m high, "
        f"{vehicle.width_m:g}\u00a0m wide, {vehicle.length_m:g}\u00a0m long"
    )
