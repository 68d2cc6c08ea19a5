"""A finding on a whole model: its file, its reproducer, whose fault it is, and shrinking it."""
