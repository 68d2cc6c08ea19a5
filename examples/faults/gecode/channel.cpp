// Gecode 6.2.0: `channel` between Booleans and a set ignores a set that is already empty.
// The set lacks 0, so the Boolean must be false.
// Build: c++ channel.cpp -lgecodeset -lgecodeint -lgecodesearch -lgecodekernel -lgecodesupport

#include <gecode/search.hh>
#include <gecode/set.hh>

#include <iostream>

using namespace Gecode;

struct Model : Space {
  BoolVar holds_zero;
  Model() {
    holds_zero = BoolVar(*this, 0, 1);
    SetVar empty(*this, IntSet::empty, IntSet::empty);
    channel(*this, BoolVarArgs({holds_zero}), empty);
    branch(*this, holds_zero, BOOL_VAL_MIN());
  }
  Model(Model& other) : Space(other) {
    holds_zero.update(*this, other.holds_zero);
  }
  Space* copy() override { return new Model(*this); }
};

int main() {
  Model model;
  DFS<Model> search(&model);
  int solutions = 0;
  for (Model* found; (found = search.next()); delete found) solutions++;
  std::cout << "solutions: " << solutions << ", right: 1\n";
  return solutions != 1;
}
