"""A FlatZinc solver by brute force, which shares no code with setverify: `toy_solver.py MODE -a FILE`.

In the mode "right" it is right. Every other mode plants one fault, or one habit of a real solver.
"""

import itertools
import os
import re
import sys
import time

mode, file = sys.argv[1], sys.argv[-1]
if file.startswith("-"):
    print("toy 1.2.3")
    sys.exit()


def key(s):
    return [-v for v in sorted(s)] if mode == "characteristic" else sorted(s)


MEANINGS = {
    "bool_eq": lambda a, b: a == b,
    "bool_clause": lambda some_true, some_false: any(some_true) or not all(some_false),
    "int_eq": lambda a, b: a == b,
    "set_in": lambda i, s: i in s,
    "set_card": lambda s, n: len(s) == n,
    "set_eq": lambda s, t: s == t,
    "set_ne": lambda s, t: s != t,
    "set_subset": lambda s, t: s <= t,
    "set_superset": lambda s, t: s >= t,
    "set_le": lambda s, t: key(s) <= key(t),
    "set_lt": lambda s, t: key(s) < key(t),
    "set_union": lambda s, t, r: s | t == r,
    "set_intersect": lambda s, t, r: s & t == r,
    "set_diff": lambda s, t, r: s - t == r,
    "set_symdiff": lambda s, t, r: s ^ t == r,
    "array_set_element": lambda i, sets, r: 1 <= i <= len(sets) and sets[i - 1] == r,
    "array_var_set_element": lambda i, sets, r: 1 <= i <= len(sets) and sets[i - 1] == r,
}
for name, meaning in list(MEANINGS.items()):
    MEANINGS[f"{name}_reif"] = lambda *given, meaning=meaning: meaning(*given[:-1]) == given[-1]
MEANINGS |= {
    "loses": {"set_union": lambda s, t, r: s | t == r and min(r, default=0) >= 0},
    "invents": {"set_union": lambda s, t, r: s | t == r or (s is t and not r)},
    "one-order-slip": {"set_le": lambda s, t: sorted(-v for v in s)[::-1] <= sorted(-v for v in t)[::-1]},
}.get(mode, {})
if mode == "loses-unmarked":
    MEANINGS["set_union"] = lambda s, t, r: s | t == r and len(r) != 2
if mode == "invents-early":
    MEANINGS["set_union"] = lambda s, t, r: True


def python(text):
    text = re.sub(r"\{([^}]*)\}", r"frozenset([\1])", text)
    text = re.sub(r"(-?\d+)\.\.(-?\d+)", r"frozenset(range(\1, \2 + 1))", text)
    return text.replace("true", "True").replace("false", "False")


def values(type, certain):
    if type == "bool":
        return [False, True]
    members = sorted(eval(python(type.removeprefix("set of "))) - certain)
    if not type.startswith("set of"):
        return members
    return [
        certain.union(each)
        for size in range(len(members) + 1)
        for each in itertools.combinations(members, size)
    ]


def shown(value):
    if not isinstance(value, frozenset):
        return str(value).lower()
    if mode == "terse" and (not value or len(value) == max(value) - min(value) + 1):
        return f"{min(value)}..{max(value)}" if value else "1..0"
    return "{" + ", ".join(map(str, sorted(value))) + "}"


with open(file) as source:
    model = source.read()
if ": turn " in model:  # Brute force would never end on a pack.
    sys.exit("Error: the model is too large")
# The Booleans of the clauses that forbid solutions are too many to try, so each gives way to its definition.
for line, call, name in re.findall(r"^(constraint (.*), (test_\d+)\);)", model, re.M):
    model = model.replace(line, "").replace(f"var bool: {name} :: var_is_introduced;", "")
    model = re.sub(rf"\b{name}\b", call.replace("_reif", "") + ")", model)
if re.search(r"\d{10}", model):
    sys.exit("Error: a number is too large")
# A long model has few open cells, so the lower bounds are applied first. Sizes need only be tried up to 200.
held = re.findall(r"^constraint set_in\((-?\d+), (\w+)\);", model, re.M)
declared = re.findall(r"^var (.*?): (\w+)", re.sub(r"\d{4,}(: \w+_size)", r"200\1", model), re.M)
domains = {
    name: values(type, frozenset(int(v) for v, each in held if each == name)) for type, name in declared
}
for truth_of, truth in re.findall(r"^constraint bool_eq\((\w+), (true|false)\);", model, re.M):
    domains[truth_of] = [truth == "true"]
printed = re.findall(r"(\w+) :: output_var", model)
calls = re.findall(r"^constraint (.*);", model, re.M)
if "set_union" in model:
    if mode == "lacks":
        sys.exit("Error: Registry: Constraint set_union not found")
    if mode == "refuses":
        sys.exit("Error: this solver does not support such a domain")
    if mode == "mute":
        sys.exit(1)
    if mode == "crashes" and "{}" in model:
        os.abort()
    if mode == "hangs" and "{}" in model:
        time.sleep(1000)
if mode == "mirror" and "indomain_max" in model:
    domains = {name: each[1:] or each for name, each in domains.items()}

condition, count = compile(python(" and ".join(calls)), "model", "eval"), 0
end = "\r\n" if mode == "terse" else "\n"
for assignment in itertools.product(*domains.values()):
    named = dict(zip(domains, assignment, strict=True))
    if eval(condition, MEANINGS, named):
        count += 1
        for name in printed[:: -1 if mode == "terse" else 1]:
            print(
                f"{name}={shown(named[name])}; % {count}"
                if mode == "terse"
                else f"{name} = {shown(named[name])};",
                end=end,
            )
        print("----------", end=end)
        if mode in ("one", "invents-early") and count == (1 if mode == "one" else 3):
            sys.exit()
if mode.endswith("unmarked") and count:
    sys.exit()
print("==========" if count else "=====UNSATISFIABLE=====", end=end)
print("%%%mzn-stat: nodes=1\n%%%mzn-stat-end")
