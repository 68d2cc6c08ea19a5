"""pychoco 0.4.0: reified `set_symmetric` ends the process on a member that is no index.

Posted plainly, it fails there, so the Boolean must be false. `set_inverse_set` does the same.
"""

from pychoco import Model

model = Model()
a, holds = model.setvar({2}), model.boolvar()
model.set_symmetric([a]).reify_with(holds)

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 1")
raise SystemExit(solutions != 1)
