"""The judges: oracles, audits, and one sub-package for each command."""

from verify import startup

startup.prepare()
