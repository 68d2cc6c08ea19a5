// Gecode behind setverify's line protocol. With the argument "gcc" it posts the paper's dual model,
// and otherwise Gecode's own set constraints.

#include <gecode/int.hh>
#include <gecode/set.hh>

#include <cstdlib>
#include <iostream>
#include <memory>
#include <set>
#include <string>
#include <vector>

using namespace Gecode;

struct Unsupported {};

// Enough JSON for the requests that setverify writes.
struct Json {
  std::string key, text;
  double number = 0;
  std::vector<Json> items;

  static Json parse(const char*& at) {
    Json value;
    while (*at == ' ' || *at == ',' || *at == ':') at++;
    if (*at == '"') {
      for (at++; *at != '"'; at++) value.text += *at == '\\' ? *++at : *at;
      at++;
    } else if (*at == '[' || *at == '{') {
      bool object = *at++ == '{';
      while (*at != ']' && *at != '}') {
        std::string key = object ? parse(at).text : "";
        value.items.push_back(parse(at));
        value.items.back().key = key;
      }
      at++;
    } else {
      char* end;
      value.number = std::strtod(at, &end);
      at = end;
    }
    return value;
  }
  const Json* find(const std::string& name) const {
    for (const Json& item : items)
      if (item.key == name) return &item;
    return nullptr;
  }
  const Json& operator[](const std::string& name) const { return *find(name); }
  int integer() const {
    if (number < Set::Limits::min || number > Set::Limits::max) throw Unsupported();
    return static_cast<int>(number);
  }
  int low() const { return items.empty() ? integer() : items[0].integer(); }
  int high() const { return items.empty() ? integer() : items[1].integer(); }
  IntSet values() const {
    IntArgs listed;
    for (const Json& item : items) listed << item.integer();
    return IntSet(listed);
  }
};

// The variables, then the union.
std::vector<const Json*> rows_of(const Json& instance) {
  std::vector<const Json*> rows;
  for (const Json& var : instance["vars"].items) rows.push_back(&var);
  if (instance.find("union")) rows.push_back(instance.find("union"));
  return rows;
}

class Model : public Space {
  SetVarArray rows;
  IntVar k;
  int n;
  bool has_k;

public:
  Model(const Json& instance, bool dual) : n(instance["vars"].items.size()), has_k(instance.find("k")) {
    if (instance["kind"].text != "set") throw Unsupported();
    const std::string name = instance["constraint"].text;
    auto says = [&](const char* part) { return name.find(part) != std::string::npos; };
    const std::vector<const Json*> given = rows_of(instance);
    std::set<int> values;
    rows = SetVarArray(*this, given.size());
    for (int i = 0; i < rows.size(); i++) {
      rows[i] = SetVar(*this, (*given[i])["lb"].values(), (*given[i])["ub"].values());
      for (const Json& value : (*given[i])["ub"].items) values.insert(value.integer());
    }
    k = has_k ? IntVar(*this, instance["k"].low(), instance["k"].high()) : IntVar(*this, 1, 1);
    SetVarArgs x;
    std::vector<std::pair<int, int>> sizes;
    for (int i = 0; i < n; i++) {
      const Json* card = given[i]->find("card");
      x << rows[i];
      sizes.emplace_back(card ? card->low() : says("ne-"), card ? card->high() : Set::Limits::max);
    }

    const bool disjoint = says("disjoint") || says("partition"), cover = rows.size() > n;
    if (dual) {
      if (!disjoint || says("ordered")) throw Unsupported();
      post_dual(values, sizes, cover);
      return;
    }
    for (int i = 0; i < n; i++) cardinality(*this, x[i], sizes[i].first, sizes[i].second);
    if (disjoint || cover) {
      SetVar whole = cover ? rows[n] : SetVar(*this, IntSet::empty, IntSet(IntArgs(values.begin(), values.end())));
      rel(*this, disjoint ? SOT_DUNION : SOT_UNION, x, whole);
    }
    for (int i = 0; i < n; i++)
      for (int j = i + 1; j < n; j++) {
        if (name == "distinct") rel(*this, x[i], SRT_NQ, x[j]);
        if (has_k || name == "atmost1")
          post_intersection(x[i], x[j], says("-ge") ? IRT_GQ : says("-eq") ? IRT_EQ : IRT_LQ);
      }
    if (says("chain") || says("ordered")) post_order(values, name == "chain-le" ? IRT_LQ : IRT_LE);
  }

  BoolVar member(int row, int value) {
    BoolVar holds(*this, 0, 1);
    dom(*this, rows[row], SRT_SUP, value, holds);
    return holds;
  }

  void post_intersection(SetVar x, SetVar y, IntRelType relation) {
    SetVar shared(*this);
    IntVar size(*this, 0, x.lubSize());
    rel(*this, x, SOT_INTER, y, SRT_EQ, shared);
    cardinality(*this, shared, size);
    rel(*this, size, relation, k);
  }

  // The multiset order is the lexicographic order of occurrence vectors, largest value first.
  void post_order(std::set<int> values, IntRelType relation) {
    if (values.empty()) values.insert(0);
    std::vector<BoolVarArgs> vectors(n);
    for (int i = 0; i < n; i++) {
      for (auto value = values.rbegin(); value != values.rend(); ++value) vectors[i] << member(i, *value);
      if (i > 0) rel(*this, vectors[i - 1], relation, vectors[i]);
    }
  }

  // One integer for each value, naming the set that has it. Number n is the dummy set.
  void post_dual(const std::set<int>& values, const std::vector<std::pair<int, int>>& sizes, bool cover) {
    const int d = values.size();
    if (d == 0) throw Unsupported();
    IntVarArgs owners;
    for (int value : values) {
      IntVar owner(*this, 0, n);
      for (int i = 0; i < n; i++) rel(*this, owner, IRT_EQ, i, member(i, value));
      if (cover) rel(*this, owner, IRT_NQ, n, member(n, value));
      owners << owner;
    }
    if (status() == SS_FAILED) return;
    IntSetArgs counts;
    for (auto [low, high] : sizes) counts << IntSet(low, std::max(low, std::min(high, d)));
    counts << IntSet(0, d);
    count(*this, owners, counts, IntArgs::create(n + 1, 0), IPL_DOM);
  }

  Model(Model& other) : Space(other), n(other.n), has_k(other.has_k) {
    rows.update(*this, other.rows);
    k.update(*this, other.k);
  }
  Space* copy() override { return new Model(*this); }

  void narrow(const Json& instance) {
    const std::vector<const Json*> given = rows_of(instance);
    for (int i = 0; i < rows.size(); i++) {
      dom(*this, rows[i], SRT_SUP, (*given[i])["lb"].values());
      dom(*this, rows[i], SRT_SUB, (*given[i])["ub"].values());
    }
    if (has_k) dom(*this, k, instance["k"].low(), instance["k"].high());
  }

  template <class Values>
  static std::string list(Values value) {
    std::string text;
    for (; value(); ++value) text += (text.empty() ? "" : ",") + std::to_string(value.val());
    return "[" + text + "]";
  }
  std::string bounds(int row) {
    return "{\"lb\":" + list(SetVarGlbValues(rows[row])) + ",\"ub\":" + list(SetVarLubValues(rows[row])) + "}";
  }
  std::string result() {
    if (status() == SS_FAILED) return "{\"status\":\"failed\"}";
    std::string text = "{\"status\":\"consistent\",\"vars\":[";
    for (int i = 0; i < n; i++) text += (i ? "," : "") + bounds(i);
    text += "]";
    if (rows.size() > n) text += ",\"union\":" + bounds(n);
    if (has_k) text += ",\"k\":[" + std::to_string(k.min()) + "," + std::to_string(k.max()) + "]";
    return text + "}";
  }
};

int main(int argc, char** argv) {
  const bool dual = argc > 1 && std::string(argv[1]) == "gcc";
  std::vector<std::unique_ptr<Model>> dive;
  for (std::string line; std::getline(std::cin, line);) {
    const char* at = line.c_str();
    const Json request = Json::parse(at);
    const std::string op = request["op"].text;
    try {
      if (op == "pop") {
        dive.pop_back();
      } else if (op == "push") {
        dive.emplace_back(static_cast<Model*>(dive.back()->clone()));
        dive.back()->narrow(request["instance"]);
      } else {
        dive.clear();
        dive.push_back(std::make_unique<Model>(request["instance"], dual));
      }
      std::cout << dive.back()->result() << std::endl;
    } catch (const Unsupported&) {
      std::cout << "{\"status\":\"unsupported\"}" << std::endl;
    }
  }
}
