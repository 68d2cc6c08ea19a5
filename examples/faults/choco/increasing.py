"""pychoco 0.4.0: `increasing` sleeps when a set under its views is narrowed through other views.

The search then reaches a = {1}, b = {}, and Choco's own check of that solution ends the process.
"""

from pychoco import Model

model = Model()
a, b = model.setvar(set(), {1}), model.setvar(set(), {1})
views = [model.set_bool_view(a, 1), model.set_bool_view(b, 1)]
model.increasing(views, 0).post()
others = [model.set_bool_view(b, 1), model.set_bool_view(a, 1)]
model.get_solver().set_input_order_ub_search(*others)

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 3")
raise SystemExit(solutions != 3)
