"""Whether the weights are those that the guarantees assume."""

from carpool.solver.compiled import kernel
from carpool.solver.instance import Instance, Weights


def obeys_triangle_inequality(instance: Instance) -> bool:
    """Rounding apart: whole weights may miss by one, unless they are so small that one matters."""
    heaviest = instance.weights.max()
    slack = 1.0 if instance.whole_numbers and heaviest >= 100 else 1e-9 * heaviest
    return not _has_shortcut(instance.weights, slack)


@kernel
def _has_shortcut(weights: Weights, slack: float) -> bool:
    for a in range(len(weights)):
        shortcuts = 0
        for via in range(len(weights)):
            first_leg = weights[a, via] + slack
            for b in range(len(weights)):
                shortcuts += first_leg + weights[via, b] < weights[a, b]
        if shortcuts:
            return True
    return False
