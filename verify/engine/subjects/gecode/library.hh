// The library's constraints that Gecode has: a table from each name to one posting call.
#pragma once

#include <gecode/minimodel.hh>

#include <functional>

#include "call.hh"

using Post = std::function<void(Call&)>;

// A constant operand goes to the overload for constants, which has propagators of its own.
inline Post relation(SetRelType type) {
  return [=](Call& a) {
    a.is_constant(1) ? dom(a.home, a.set(0), type, a.constant_set(1)) : rel(a.home, a.set(0), type, a.set(1));
  };
}
inline Post reified_relation(SetRelType type) {
  return [=](Call& a) {
    if (a.is_constant(1)) return dom(a.home, a.set(0), type, a.constant_set(1), a.reify());
    rel(a.home, a.set(0), type, a.set(1), a.reify());
  };
}
inline Post operation(SetOpType type) {
  return [=](Call& a) {
    if (a.is_constant(0)) return rel(a.home, a.constant_set(0), type, a.set(1), SRT_EQ, a.set(2));
    if (a.is_constant(1)) return rel(a.home, a.set(0), type, a.constant_set(1), SRT_EQ, a.set(2));
    if (a.is_constant(2)) return rel(a.home, a.set(0), type, a.set(1), SRT_EQ, a.constant_set(2));
    rel(a.home, a.set(0), type, a.set(1), SRT_EQ, a.set(2));
  };
}
inline Post selection(SetOpType type) {
  return [=](Call& a) { element(a.home, type, a.sets(1), a.set(0, a.first(1)), a.set(2)); };
}

// Gecode's `ite` has two branches, so more are nested. Past the last condition, the result equals itself.
inline void if_then_else(Call& a) {
  const BoolVarArgs conditions = a.booleans(0);
  const SetVarArgs sets = a.sets(1);
  SetVar result = a.set(2), rest = result;
  for (int i = sets.size() - 1; i >= 0; i--) {
    SetVar chosen = i == 0 ? result : a.any_set();
    ite(a.home, conditions[i], sets[i], rest, chosen);
    rest = chosen;
  }
}

// Gecode's `weights` wants each possible member listed once, so any other gets the weight 0.
inline void weighted_sum(Call& a) {
  const IntArgs given = a.constants(0), given_weights = a.constants(1);
  SetVar s = a.set(2);
  std::map<int, int> weight;
  for (SetVarLubValues v(s); v(); ++v) weight[v.val()] = 0;
  for (int i = 0; i < given.size(); i++) {
    if (std::abs(weight[given[i]] += given_weights[i]) > Set::Limits::max) throw Unsupported();
  }
  IntArgs members, their_weights;
  for (auto [v, w] : weight) members << v, their_weights << w;
  weights(a.home, members, their_weights, s, a.integer(3));
}

// Gecode's `roots` makes a set variable for each number from 0 to the greatest value that t may hold.
inline void indices_of_members(Call& a) {
  SetVar t = a.set(2);
  if (t.lubSize() == 0 || t.lubMin() < 0 || t.lubMax() > 10000) throw Unsupported();
  roots(a.home, a.integers(0), a.set(1, a.first(0)), t);
}

#define POST(call) [](Call& a) { call; }

const std::map<std::string, Post> PLAIN = {
    {"set_in", POST(rel(a.home, a.set(1), SRT_SUP, a.integer(0)))},
    {"set_card", POST(cardinality(a.home, a.set(0), a.integer(1)))},
    {"set_min", POST(min(a.home, a.set(0), a.integer(1)))},
    {"set_max", POST(max(a.home, a.set(0), a.integer(1)))},
    {"set_eq", relation(SRT_EQ)},
    {"set_ne", relation(SRT_NQ)},
    {"set_subset", relation(SRT_SUB)},
    {"set_superset", relation(SRT_SUP)},
    {"set_disjoint", relation(SRT_DISJ)},
    {"set_le", relation(SRT_LQ)},
    {"set_lt", relation(SRT_LE)},
    {"set_union", operation(SOT_UNION)},
    {"set_intersect", operation(SOT_INTER)},
    {"set_diff", operation(SOT_MINUS)},
    {"array_set_union", POST(rel(a.home, SOT_UNION, a.sets(0), a.set(1)))},
    {"array_set_intersect", POST(rel(a.home, SOT_INTER, a.sets(0), a.set(1)))},
    {"array_int_union", POST(rel(a.home, SOT_UNION, a.integers(0), a.set(1)))},
    {"array_set_element", POST(element(a.home, a.constant_sets(1), a.integer(0, a.first(1)), a.set(2)))},
    {"array_var_set_element", POST(element(a.home, a.sets(1), a.integer(0, a.first(1)), a.set(2)))},
    {"if_then_else_var_set", if_then_else},
    {"all_disjoint", POST(rel(a.home, SOT_DUNION, a.sets(0), a.any_set()))},
    {"partition_set", POST(rel(a.home, SOT_DUNION, a.sets(0), a.set(1)))},
    {"sum_set", weighted_sum},
    {"value_precede_set", POST(precede(a.home, a.sets(2), a.constant(0), a.constant(1)))},
    {"value_precede_chain_set", POST(precede(a.home, a.sets(1), a.constants(0)))},
    {"int_set_channel", POST(channel(a.home, a.integers(0, a.first(1)), a.sets(1, a.first(0))))},
    {"inverse_set", POST(channel(a.home, a.sets(0, a.first(1)), a.sets(1, a.first(0))))},
    {"link_set_to_booleans", POST(channel(a.home, a.booleans(1), a.set(0, a.first(1))))},
    {"range", POST(element(a.home, SOT_UNION, a.integers(0), a.set(1, a.first(0)), a.set(2)))},
    {"roots", indices_of_members},
    {"set_convex", POST(convex(a.home, a.set(0)))},
    {"set_convex_hull", POST(convex(a.home, a.set(0), a.set(1)))},
    {"array_set_seq", POST(sequence(a.home, a.sets(0)))},
    {"array_set_partition", POST(rel(a.home, SOT_DUNION, a.sets(0), a.set(1)))},
    {"array_set_element_union", selection(SOT_UNION)},
    {"array_set_element_intersect", selection(SOT_INTER)},
    {"array_set_element_partition", selection(SOT_DUNION)},
};

// For both NAME_reif and NAME_imp.
const std::map<std::string, Post> REIFIED = {
    {"set_in", POST(rel(a.home, a.set(1), SRT_SUP, a.integer(0), a.reify()))},
    {"set_card", POST(cardinality(a.home, a.set(0), a.integer(1), a.reify()))},
    {"set_min", POST(min(a.home, a.set(0), a.integer(1), a.reify()))},
    {"set_max", POST(max(a.home, a.set(0), a.integer(1), a.reify()))},
    {"set_eq", reified_relation(SRT_EQ)},
    {"set_ne", reified_relation(SRT_NQ)},
    {"set_subset", reified_relation(SRT_SUB)},
    {"set_superset", reified_relation(SRT_SUP)},
    {"set_disjoint", reified_relation(SRT_DISJ)},
    {"set_le", reified_relation(SRT_LQ)},
    {"set_lt", reified_relation(SRT_LE)},
};

// `suffix` is "", "_reif" or "_imp".
inline void post_general(Model& home, const Json& instance, const std::string& name, const std::string& suffix) {
  const std::map<std::string, Post>& table = suffix.empty() ? PLAIN : REIFIED;
  if (!table.count(name)) throw Unsupported();
  Call call(home, instance);
  call.mode = suffix == "_imp" ? RM_IMP : RM_EQV;
  table.at(name)(call);
}
