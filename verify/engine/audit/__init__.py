"""Audits: a subject judged on generated cases, or on the instances given."""
