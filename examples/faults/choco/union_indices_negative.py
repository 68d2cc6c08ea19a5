"""pychoco 0.4.0: reified `set_union_indices` ends the process on a negative member."""

from pychoco import Model

model = Model()
chosen, a, union = model.setvar({0}), model.setvar({-1}), model.setvar({-1})
holds = model.boolvar()
model.set_union_indices([a], chosen, union).reify_with(holds)

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 1")
raise SystemExit(solutions != 1)
