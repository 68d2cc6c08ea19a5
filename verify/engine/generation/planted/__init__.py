"""Instances grown around a solution that is built on purpose, which lets them be large."""
