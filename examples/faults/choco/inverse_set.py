"""pychoco 0.4.0: `set_inverse_set` goes wrong when its two offsets differ.

f starts at index 1 and g at 0. Either both sets are empty, or f[1] = {0} and g[0] = {1}.
"""

from pychoco import Model

model = Model()
f, g = model.setvar(set(), {0}), model.setvar(set(), {1})
model.set_inverse_set([f], [g], 1, 0).post()

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 2")
raise SystemExit(solutions != 2)
