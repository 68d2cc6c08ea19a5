"""Choco as a subject, through pychoco. It runs in a worker, since a bad call ends the process."""
