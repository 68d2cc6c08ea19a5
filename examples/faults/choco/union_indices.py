"""pychoco 0.4.0: `set_union_indices` loses a solution. The set is not chosen, or it is empty."""

from pychoco import Model

model = Model()
chosen, a, union = model.setvar(set(), {0}), model.setvar(set(), {1}), model.setvar(set())
model.set_union_indices([a], chosen, union).post()

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 3")
raise SystemExit(solutions != 3)
