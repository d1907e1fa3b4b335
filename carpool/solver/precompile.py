"""The program that fills the cache of compiled code while another process reads the roads."""

import gc
import os
import sys
import threading


def main(direction: str) -> None:
    import numpy as np

    import carpool.solver.search.steps  # noqa: F401 (declares the stages)
    from carpool.solver.clock import Clock
    from carpool.solver.compiled.helpers import FORWARDS
    from carpool.solver.compiled.stages import STAGES
    from carpool.solver.evidence import find_bound
    from carpool.solver.validation import build_instance

    if direction == FORWARDS:
        # Any small instance calls the kernels of the bound.
        shipments = [{"pickup": 0, "delivery": 5}]
        weights = abs(np.arange(6.0) - np.arange(6.0)[:, None])
        find_bound(build_instance(weights, [list(range(6))], shipments)[0], Clock())
    for stage in sorted(STAGES if direction == FORWARDS else STAGES[::-1], key=lambda stage: stage.for_rules):
        stage.load()


def _exit_with_parent() -> None:
    """The parent writes nothing, so the read returns only when it is gone."""
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    gc.disable()
    main(sys.argv[1])
    os._exit(0)
