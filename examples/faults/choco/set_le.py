"""pychoco 0.4.0: `set_le` loses a solution. Equal sets satisfy it in any order, and a may equal b.

`set_lt` loses solutions too.
"""

from pychoco import Model

model = Model()
a, b = model.setvar({2}, {1, 2}), model.setvar({1}, {1, 2})
model.set_le(a, b).post()

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 1")
raise SystemExit(solutions != 1)
