"""pychoco 0.4.0: `set_difference_view` starts with too large a lower bound, and so loses solutions.

{1} − b is empty if b = {1}, so the view need not hold 1.
"""

from pychoco import Model

model = Model()
a, b = model.setvar({1}, {1}), model.setvar(set(), {1})
certain = len(model.set_difference_view(a, b).get_lb())

print(f"certain members: {certain}, right: 0")
raise SystemExit(certain != 0)
