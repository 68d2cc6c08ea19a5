"""Our own evaluator of MiniZinc, which shares nothing with MiniZinc's compiler. It starts at `meaning.py`.

It follows the relational semantics: an undefined expression makes the nearest Boolean one around it false.
It takes a program for well typed, and raises `NotUnderstood` wherever it would have to guess.
"""
