// The paper's constraints, posted from their four parts.
#pragma once

#include <set>

#include "model.hh"

class Paper {
  Model& home;
  const Json &instance, &parts;
  SetVarArgs x;
  std::set<int> values;
  std::vector<std::pair<int, int>> sizes;
  const int n;
  const bool cover;
  const std::string pair, order;

public:
  Paper(Model& home, const Json& instance, const Json& parts)
      : home(home), instance(instance), parts(parts), n(instance["vars"].items.size()),
        cover(parts["cover"].number), pair(parts["pair"].text), order(parts["order"].text) {
    for (const Json* row : rows_of(instance))
      for (const Json& value : (*row)["ub"].items) values.insert(value.integer());
    for (int i = 0; i < n; i++) {
      const Json* card = instance["vars"].items[i].find("card");
      x << home.sets[i];
      if (card)
        sizes.emplace_back(card->low(), card->high());
      else
        sizes.emplace_back(parts["size"].text == "non-empty", Set::Limits::max);
    }
  }

  // With Gecode's own set constraints.
  void post() {
    post_sizes();
    if (pair == "empty" || cover) {
      const IntSet all(IntArgs(values.begin(), values.end()));
      rel(home, pair == "empty" ? SOT_DUNION : SOT_UNION, x, cover ? home.sets[n] : SetVar(home, IntSet::empty, all));
    }
    const int built_in_k = parts["built_in_k"].integer();
    IntVar k = instance.find("k") ? home.k : IntVar(home, built_in_k, built_in_k);
    for (int i = 0; i < n; i++)
      for (int j = i + 1; j < n; j++) {
        if (pair == "different") rel(home, x[i], SRT_NQ, x[j]);
        if (pair == "<=") post_intersection(x[i], x[j], IRT_LQ, k);
        if (pair == ">=") post_intersection(x[i], x[j], IRT_GQ, k);
        if (pair == "=") post_intersection(x[i], x[j], IRT_EQ, k);
      }
    if (order != "none") post_order(order == "<" ? IRT_LE : IRT_LQ);
  }

  // The paper's dual model: one integer for each value, naming the set that has it. Number n is the dummy set.
  void post_dual() {
    const int d = values.size();
    if (pair != "empty" || order != "none" || d == 0) throw Unsupported();
    home.posted_sizes = sizes;
    IntVarArgs owners;
    for (int value : values) {
      IntVar owner(home, 0, n);
      for (int i = 0; i < n; i++) rel(home, owner, IRT_EQ, i, home.member(x[i], value));
      if (cover) rel(home, owner, IRT_NQ, n, home.member(home.sets[n], value));
      owners << owner;
    }
    if (home.status() == SS_FAILED) return;
    IntSetArgs counts;
    for (auto [low, high] : sizes) counts << IntSet(low, std::max(low, std::min(high, d)));
    counts << IntSet(0, d);
    count(home, owners, counts, IntArgs::create(n + 1, 0), IPL_DOM);
  }

  // After a push that may have narrowed the sizes. The dual model has them as constants, so it is posted again.
  void resize(bool dual) {
    if (sizes == home.posted_sizes) return;
    dual && !values.empty() ? post_dual() : post_sizes();
  }

private:
  void post_sizes() {
    for (int i = 0; i < n; i++) cardinality(home, x[i], sizes[i].first, sizes[i].second);
    home.posted_sizes = sizes;
  }

  void post_intersection(SetVar a, SetVar b, IntRelType relation, IntVar k) {
    SetVar shared(home);
    IntVar size(home, 0, a.lubSize());
    rel(home, a, SOT_INTER, b, SRT_EQ, shared);
    cardinality(home, shared, size);
    rel(home, size, relation, k);
  }

  // The multiset order is the lexicographic order of occurrence vectors, largest value first.
  void post_order(IntRelType relation) {
    if (values.empty()) values.insert(0);
    std::vector<BoolVarArgs> vectors(n);
    for (int i = 0; i < n; i++) {
      for (auto value = values.rbegin(); value != values.rend(); ++value) vectors[i] << home.member(x[i], *value);
      if (i > 0) rel(home, vectors[i - 1], relation, vectors[i]);
    }
  }
};
