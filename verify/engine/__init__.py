"""The engine. A case goes one way, from `generation` through `subjects` and `judging` to `findings`.

`audit`, `sweep` and `compare` are the runs that are built on that path, with `runs` and `workers`.
"""
