// An instance's variables as a Gecode space, with no constraint yet.
#pragma once

#include <gecode/int.hh>
#include <gecode/set.hh>

#include "json.hh"

using namespace Gecode;

// The variables, then the union.
inline std::vector<const Json*> rows_of(const Json& instance) {
  std::vector<const Json*> rows;
  for (const Json& var : instance["vars"].items) rows.push_back(&var);
  if (instance.find("union")) rows.push_back(instance.find("union"));
  return rows;
}

class Model : public Space {
  std::vector<std::string> types;  // of each row
  int n;
  bool is_general, has_k;

public:
  // Row i is item i of the array for its type.
  SetVarArray sets;
  IntVarArray ints;
  BoolVarArray bools;
  IntVar k;
  std::vector<std::pair<int, int>> posted_sizes;  // of one of the paper's constraints

  explicit Model(const Json& instance)
      : n(instance["vars"].items.size()), is_general(instance.find("args")), has_k(instance.find("k")) {
    const std::vector<const Json*> rows = rows_of(instance);
    sets = SetVarArray(*this, rows.size());
    ints = IntVarArray(*this, rows.size());
    bools = BoolVarArray(*this, rows.size(), 0, 1);
    for (int i = 0; i < sets.size(); i++) {
      const Json& row = *rows[i];
      types.push_back(is_general ? row["type"].text : "set");
      const bool is_set = types[i] == "set";
      sets[i] = SetVar(*this, IntSet::empty, is_set ? row["ub"].values() : IntSet::empty);
      ints[i] = IntVar(*this, is_set ? IntSet(0, 0) : row["dom"].values());
    }
    k = has_k ? IntVar(*this, instance["k"].low(), instance["k"].high()) : IntVar(*this, 0, 0);
    narrow(instance);
  }

  Model(Model& other)
      : Space(other), types(other.types), n(other.n), is_general(other.is_general), has_k(other.has_k),
        posted_sizes(other.posted_sizes) {
    sets.update(*this, other.sets);
    ints.update(*this, other.ints);
    bools.update(*this, other.bools);
    k.update(*this, other.k);
  }
  Space* copy() override { return new Model(*this); }

  void narrow(const Json& instance) {
    const std::vector<const Json*> rows = rows_of(instance);
    for (int i = 0; i < sets.size(); i++) {
      const Json& row = *rows[i];
      if (types[i] == "set") {
        dom(*this, sets[i], SRT_SUP, row["lb"].values());
        dom(*this, sets[i], SRT_SUB, row["ub"].values());
        // In the paper's constraints, a size is a part of the constraint, and each model posts it in its own way.
        const Json* card = is_general ? row.find("card") : nullptr;
        if (card) cardinality(*this, sets[i], card->low(), card->high());
      } else if (types[i] == "int") {
        dom(*this, ints[i], row["dom"].values());
      } else if (row["dom"].items.size() == 1) {
        rel(*this, bools[i], IRT_EQ, row["dom"].low());
      }
    }
    if (has_k) dom(*this, k, instance["k"].low(), instance["k"].high());
  }

  BoolVar member(SetVar set, int value) {
    BoolVar holds(*this, 0, 1);
    dom(*this, set, SRT_SUP, value, holds);
    return holds;
  }

  std::string result() {
    if (status() == SS_FAILED) return "{\"status\":\"failed\"}";
    std::string text = "{\"status\":\"consistent\",\"vars\":[";
    for (int i = 0; i < n; i++) text += (i ? "," : "") + domain(i);
    text += "]";
    if (sets.size() > n) text += ",\"union\":" + domain(n);
    if (has_k) text += ",\"k\":" + ends(k.min(), k.max());
    return text + "}";
  }

private:
  template <class Values>
  static std::string list(Values value) {
    std::string text;
    for (; value(); ++value) text += (text.empty() ? "" : ",") + std::to_string(value.val());
    return "[" + text + "]";
  }
  static std::string ends(int low, int high) { return "[" + std::to_string(low) + "," + std::to_string(high) + "]"; }

  std::string domain(int i) {
    if (types[i] == "int") return "{\"dom\":" + list(IntVarValues(ints[i])) + "}";
    if (types[i] == "bool") return "{\"dom\":" + ends(bools[i].min(), bools[i].max()) + "}";
    const std::string size = is_general ? ",\"card\":" + ends(sets[i].cardMin(), sets[i].cardMax()) : "";
    return "{\"lb\":" + list(SetVarGlbValues(sets[i])) + ",\"ub\":" + list(SetVarLubValues(sets[i])) + size + "}";
  }
};
