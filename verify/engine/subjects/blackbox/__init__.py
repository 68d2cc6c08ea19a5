"""A FlatZinc or MiniZinc solver as a subject. It is asked for all the solutions of a tiny model."""
