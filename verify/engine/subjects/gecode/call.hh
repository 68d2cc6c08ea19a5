// The arguments of a general instance, by position, as Gecode's posting functions take them.
#pragma once

#include <map>

#include "model.hh"

class Call {
  const Json& instance;
  std::map<std::string, int> rows;
  std::map<std::pair<std::string, int>, IntVar> shifted_ints;
  std::map<std::pair<std::string, int>, SetVar> shifted_sets;

public:
  Model& home;
  ReifyMode mode = RM_EQV;

  Call(Model& home, const Json& instance) : instance(instance), home(home) {
    for (const Json& var : instance["vars"].items) rows.emplace(var["name"].text, rows.size());
  }

  const Json& arg(int place) const { return instance["args"].items[place]; }
  const Json& array(int place) const { return arg(place).find("array") ? arg(place)["array"] : arg(place); }
  int first(int place) const { return arg(place).find("from") ? arg(place)["from"].integer() : 1; }
  bool is_constant(int place) const { return !arg(place).is_text; }

  int constant(int place) const { return arg(place).integer(); }
  IntArgs constants(int place) const { return array(place).integers(); }
  IntSet constant_set(int place) const { return arg(place)["set"].values(); }
  IntSetArgs constant_sets(int place) const {
    IntSetArgs listed;
    for (const Json& item : array(place).items) listed << item["set"].values();
    return listed;
  }

  // Gecode's arrays start at index 0. So a variable whose values are indices is lowered by the first index.
  IntVar integer(int place, int first = 0) { return integer(arg(place), first); }
  SetVar set(int place, int first = 0) { return set(arg(place), first); }
  IntVarArgs integers(int place, int first = 0) {
    IntVarArgs listed;
    for (const Json& item : array(place).items) listed << integer(item, first);
    return listed;
  }
  SetVarArgs sets(int place, int first = 0) {
    SetVarArgs listed;
    for (const Json& item : array(place).items) listed << set(item, first);
    return listed;
  }
  BoolVarArgs booleans(int place) {
    BoolVarArgs listed;
    for (const Json& item : array(place).items) listed << boolean(item);
    return listed;
  }
  Reify reify() { return Reify(boolean(instance["args"].items.back()), mode); }
  SetVar any_set() { return SetVar(home); }

private:
  static IntSet lowered(const Json& values, int first) {
    IntArgs listed;
    for (const Json& item : values.items) listed << item.integer() - first;
    return IntSet(listed);
  }
  const Json& declared(const Json& name) const { return instance["vars"].items[rows.at(name.text)]; }

  BoolVar boolean(const Json& item) {
    return item.is_text ? home.bools[rows.at(item.text)] : BoolVar(home, item.integer(), item.integer());
  }

  IntVar integer(const Json& item, int first) {
    if (!item.is_text) return IntVar(home, item.integer() - first, item.integer() - first);
    IntVar given = home.ints[rows.at(item.text)];
    if (first == 0) return given;
    auto [entry, is_new] = shifted_ints.try_emplace({item.text, first}, home, lowered(declared(item)["dom"], first));
    if (is_new) linear(home, IntArgs({1, -1}), IntVarArgs() << given << entry->second, IRT_EQ, first, IPL_DOM);
    return entry->second;
  }

  SetVar set(const Json& item, int first) {
    if (!item.is_text) return SetVar(home, lowered(item["set"], first), lowered(item["set"], first));
    SetVar given = home.sets[rows.at(item.text)];
    if (first == 0) return given;
    const Json& ub = declared(item)["ub"];
    auto [entry, is_new] = shifted_sets.try_emplace({item.text, first}, home, IntSet::empty, lowered(ub, first));
    if (is_new) {
      for (const Json& v : ub.items) dom(home, entry->second, SRT_SUP, v.integer() - first, home.member(given, v.integer()));
      IntVar size(home, 0, ub.items.size());
      cardinality(home, given, size);
      cardinality(home, entry->second, size);
    }
    return entry->second;
  }
};
