"""The cheapest closed tank of a given volume, through Pyomo.

Run it with goopt on the PATH. With --write it writes tank.nl, tank.col and tank.row instead.
"""

import math
import sys
from pathlib import Path

import pyomo.environ as pyo


def tank() -> pyo.ConcreteModel:
    """A cylinder whose ends cost 40 a square metre and whose wall costs 25."""
    m = pyo.ConcreteModel("tank")
    m.radius = pyo.Var(bounds=(0.1, 1.5), initialize=1)
    m.height = pyo.Var(bounds=(0.1, None), initialize=10)
    m.cost = pyo.Objective(expr=40 * 2 * math.pi * m.radius**2 + 25 * 2 * math.pi * m.radius * m.height)
    m.volume = pyo.Constraint(expr=math.pi * m.radius**2 * m.height >= 50)
    return m


if __name__ == "__main__":
    model = tank()
    if "--write" in sys.argv:
        model.write(str(Path(__file__).with_suffix(".nl")), io_options={"symbolic_solver_labels": True})
    else:
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        pyo.assert_optimal_termination(pyo.SolverFactory("goopt").solve(model, options={"tol": 1e-8}))
        print(f"radius {model.radius.value:.3f} m, height {model.height.value:.3f} m, cost {pyo.value(model.cost):.2f}")
        print(f"one more cubic metre costs {model.dual[model.volume]:.2f}")
