"""The commands, and the engine that they share. docs/architecture.md has the map.

- The commands are `bc`, `solver`, `hardness`, `claims` and `golfers`, and `cli` has what they share.
- The public API is `testing` and `oracles`.
- `engine` judges subjects, `proofs` has the certificates and Coq, and `report` shows what came of a run.
- `runtime` has the time limits, the files and the loading of a user's code, which all of these need.
"""

from verify.runtime import startup

__version__ = "0.3.0"  # The wheel takes its version from here. CONTRIBUTING.md says when to raise it.

startup.prepare()
