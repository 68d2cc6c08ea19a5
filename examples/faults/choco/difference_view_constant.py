"""pychoco 0.4.0: `set_difference_view` ends the process if its first set is a constant."""

from pychoco import Model

model = Model()
a, b, c = model.setvar({1}), model.setvar(set(), {1}), model.setvar(set(), {1})
difference = model.set_difference_view(a, b)
model.set_all_equal([difference, c]).post()

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 2")
raise SystemExit(solutions != 2)
