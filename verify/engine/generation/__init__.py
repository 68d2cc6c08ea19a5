"""Seeded generation of cases: instances, and the narrowings to try on them."""
