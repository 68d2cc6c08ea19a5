"""pychoco 0.4.0: reified `set_member_set` may be false though the set is a member.

Choco negates an element constraint on a hidden index, which may point to any other set.
"""

from pychoco import Model

model = Model()
a, b, c = model.setvar({1}), model.setvar({2}), model.setvar({1})
holds = model.boolvar(False)
model.set_member_set([a, b], c).reify_with(holds)

solver, solutions = model.get_solver(), 0
while solver.solve():
    solutions += 1
print(f"solutions: {solutions}, right: 0")
raise SystemExit(solutions != 0)
