"""pychoco 0.4.0: a half-reified `set_le` loses solutions even when its Boolean is false."""

from pychoco import Model

model = Model()
a, b = model.setvar(set(), {1, 2}), model.setvar(set(), set())
off = model.boolvar(False)
model.set_le(a, b).implied_by(off)
views = [model.set_bool_view(a, 2), model.set_bool_view(a, 1)]
model.get_solver().set_input_order_ub_search(*views)

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 4")
raise SystemExit(solutions != 4)
