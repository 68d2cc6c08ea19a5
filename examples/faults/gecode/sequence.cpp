// Gecode 6.2.0: `sequence` fails on a variable that is given twice, though the variable may be empty.
// The solutions have a = {}, with either value of b.
// Build: c++ sequence.cpp -lgecodeset -lgecodeint -lgecodesearch -lgecodekernel -lgecodesupport

#include <gecode/search.hh>
#include <gecode/set.hh>

#include <iostream>

using namespace Gecode;

struct Model : Space {
  SetVarArray sets;
  Model() {
    sets = SetVarArray(*this, 2, IntSet::empty, 1, 1);
    SetVar a = sets[0], b = sets[1];
    sequence(*this, SetVarArgs({a, a, b}));
    branch(*this, sets, SET_VAR_NONE(), SET_VAL_MIN_INC());
  }
  Model(Model& other) : Space(other) {
    sets.update(*this, other.sets);
  }
  Space* copy() override { return new Model(*this); }
};

int main() {
  Model model;
  DFS<Model> search(&model);
  int solutions = 0;
  for (Model* found; (found = search.next()); delete found) solutions++;
  std::cout << "solutions: " << solutions << ", right: 2\n";
  return solutions != 2;
}
