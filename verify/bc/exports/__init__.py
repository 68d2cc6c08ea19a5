"""Instances in other tools' languages."""
