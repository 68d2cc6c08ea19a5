// Enough JSON for the requests that setverify writes.
#pragma once

#include <gecode/set.hh>

#include <cstdlib>
#include <string>
#include <vector>

// Thrown for an instance that Gecode cannot take.
struct Unsupported {};

struct Json {
  std::string key, text;
  double number = 0;  // true is 1; false and null are 0
  bool is_text = false;
  std::vector<Json> items;

  static Json parse(const char*& at) {
    Json value;
    while (*at == ' ' || *at == ',' || *at == ':') at++;
    if (*at == '"') {
      // Texts are only compared, so an escape is kept as it is written.
      for (at++; *at != '"'; at++) {
        if (*at == '\\') value.text += *at++;
        value.text += *at;
      }
      at++;
      value.is_text = true;
    } else if (*at == '[' || *at == '{') {
      bool object = *at++ == '{';
      while (*at != ']' && *at != '}') {
        std::string key = object ? parse(at).text : "";
        value.items.push_back(parse(at));
        value.items.back().key = key;
      }
      at++;
    } else if (*at == 't' || *at == 'f' || *at == 'n') {
      value.number = *at == 't';
      at += *at == 'f' ? 5 : 4;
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
    if (number < Gecode::Set::Limits::min || number > Gecode::Set::Limits::max) throw Unsupported();
    return static_cast<int>(number);
  }
  int low() const { return items.empty() ? integer() : items[0].integer(); }
  int high() const { return items.empty() ? integer() : items[1].integer(); }
  Gecode::IntArgs integers() const {
    Gecode::IntArgs listed;
    for (const Json& item : items) listed << item.integer();
    return listed;
  }
  Gecode::IntSet values() const { return Gecode::IntSet(integers()); }
};
