// Gecode 6.2.0: `channel` between integers and sets accepts a non-solution if there is only one set.
// The integer can only be 0, so set 0 must hold the integer's index.
// Build: c++ channel_one_set.cpp -lgecodeset -lgecodeint -lgecodesearch -lgecodekernel -lgecodesupport

#include <gecode/search.hh>
#include <gecode/set.hh>

#include <iostream>

using namespace Gecode;

struct Model : Space {
  SetVar indices;
  Model() {
    indices = SetVar(*this, IntSet::empty, IntSet(0, 0));
    channel(*this, IntVarArgs({IntVar(*this, 0, 0)}), SetVarArgs({indices}));
    branch(*this, indices, SET_VAL_MIN_INC());
  }
  Model(Model& other) : Space(other) {
    indices.update(*this, other.indices);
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
