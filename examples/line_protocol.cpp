// `disjoint` on sets, behind the line protocol, with dives. It needs nlohmann/json (on Debian,
// nlohmann-json3-dev). Put your own propagator in `propagate`, and your own trail in `main`.
//
//   g++ -std=c++17 -O1 examples/line_protocol.cpp -o disjoint
//   setverify bc audit --command ./disjoint --constraint disjoint --kind set --expect bc --require stateful
#include <cstdint>
#include <iostream>
#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <vector>

using nlohmann::json;
using Set = std::set<std::int64_t>;

json propagate(const json &instance) {
  if (instance["constraint"] != "disjoint" || instance["kind"] != "set") return {{"status", "unsupported"}};
  Set taken;
  for (const json &var : instance["vars"])
    for (std::int64_t value : var["lb"])
      if (!taken.insert(value).second) return {{"status", "failed"}};
  json vars = json::array();
  for (const json &var : instance["vars"]) {
    Set lb = var["lb"], ub = lb;
    for (std::int64_t value : var["ub"])
      if (!taken.count(value)) ub.insert(value);
    vars.push_back({{"lb", lb}, {"ub", ub}});
  }
  return {{"status", "consistent"}, {"vars", vars}};
}

int main() {
  std::vector<json> trail;  // the reply at each level of the dive
  for (std::string line; std::getline(std::cin, line);) {
    const json request = json::parse(line);
    if (request["op"] == "pop") {
      trail.pop_back();
    } else {
      if (request["op"] != "push") trail.clear();
      trail.push_back(propagate(request["instance"]));
    }
    std::cout << trail.back() << std::endl;  // Each reply must be flushed, which endl does.
  }
}
