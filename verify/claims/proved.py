"""Which theorems of the Coq development prove which claims. Theorems.v states them."""

# The first theorem of each claim is the main one. None of them speaks of a running time or of a size.
PROVED: dict[str, tuple[str, ...]] = {
    "thm2-mended": ("theorem_2_mended",),
    "thm6": ("theorem_6",),
    "thm7": ("theorem_7",),
    "thm8": ("fc_intersect_le_reduction",),
    "thm9": ("theorem_9",),
    "thm11": ("theorem_11",),
    "thm12-repaired": ("theorem_12_repaired", "theorem_6"),
    "k-zero-is-disjoint": ("k_zero_is_partition",),
    "atmost1-is-hard": ("fc_intersect_le_reduction",),
    "table1-intersect-le": ("theorem_6",),
    "table1-ne-intersect-le": ("theorem_7",),
    "table1-intersect-ge": ("theorem_9",),
    "open-cover-le": ("cover_le_on_sets", "k_zero_is_partition", "cover_le_reduction"),
    "open-ne-cover-le": ("ne_cover_le_on_sets", "k_zero_is_partition", "ne_cover_le_reduction"),
    "open-cover-ge": ("cover_ge_decomposes",),
    "open-ne-cover-ge": ("ne_cover_ge_decomposes",),
    "open-ordered-disjoint": ("ordered_disjoint_filter_is_exact",),
}
THEOREM_NAMES = list(dict.fromkeys(name for names in PROVED.values() for name in names))
