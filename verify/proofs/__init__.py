"""The Coq development in `development/`: building it, and comparing its definitions with our code."""
