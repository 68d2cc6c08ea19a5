"""pychoco 0.4.0: `set_le` and `set_lt` end the process when both sets are empty."""

from pychoco import Model

model = Model()
a, b = model.setvar(set()), model.setvar(set())
model.set_le(a, b).post()

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 1")
raise SystemExit(solutions != 1)
