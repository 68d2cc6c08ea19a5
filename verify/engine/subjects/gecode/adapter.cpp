// Gecode behind setverify's line protocol. With the argument "gcc" it posts the paper's dual model.
// With "list" it prints the library's constraints that it has, and ends.
//
// Beside the instance, a request has the `parts` of one of the paper's constraints, or else a library
// constraint's `name` and `suffix`. One with neither is declined.

#include <iostream>
#include <memory>

#include "library.hh"
#include "paper.hh"

std::unique_ptr<Model> posted(const Json& request, bool dual) {
  const Json& instance = request["instance"];
  if (!request.find("parts") && (dual || !request.find("name"))) throw Unsupported();
  auto model = std::make_unique<Model>(instance);
  if (const Json* parts = request.find("parts")) {
    Paper paper(*model, instance, *parts);
    dual ? paper.post_dual() : paper.post();
  } else {
    post_general(*model, instance, request["name"].text, request["suffix"].text);
  }
  return model;
}

std::string reply(const Json& request, bool dual, std::vector<std::unique_ptr<Model>>& dive) {
  const std::string op = request["op"].text;
  try {
    if (op == "pop") {
      dive.pop_back();
    } else if (op == "push") {
      dive.emplace_back(static_cast<Model*>(dive.back()->clone()));
      dive.back()->narrow(request["instance"]);
      if (const Json* parts = request.find("parts")) Paper(*dive.back(), request["instance"], *parts).resize(dual);
    } else {
      dive.clear();
      dive.push_back(posted(request, dual));
    }
    return dive.back()->result();
  }
  // Gecode refuses what breaks its preconditions. Any other exception ends the program, and is a finding.
  catch (const Unsupported&) {}
  catch (const Set::OutOfLimits&) {}
  catch (const Int::OutOfLimits&) {}
  catch (const Set::TooFewArguments&) {}
  catch (const Int::TooFewArguments&) {}
  catch (const Int::ArgumentSame&) {}
  return "{\"status\":\"unsupported\"}";
}

int main(int argc, char** argv) {
  const std::string mode = argc > 1 ? argv[1] : "";
  if (mode == "list") {
    for (const auto& row : PLAIN) std::cout << row.first << "\n";
    for (const auto& row : REIFIED) std::cout << row.first << "_reif\n" << row.first << "_imp\n";
    return 0;
  }
  std::vector<std::unique_ptr<Model>> dive;
  for (std::string line; std::getline(std::cin, line);) {
    const char* at = line.c_str();
    std::cout << reply(Json::parse(at), mode == "gcc", dive) << std::endl;
  }
}
