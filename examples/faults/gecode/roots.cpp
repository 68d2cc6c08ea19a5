// Gecode 6.2.0: `roots` forbids an integer to exceed the greatest value that the last set may hold.
// No integer lies in z = {0}, so y = {} is the one solution.
// Build: c++ roots.cpp -lgecodeset -lgecodeint -lgecodesearch -lgecodekernel -lgecodesupport

#include <gecode/minimodel.hh>
#include <gecode/search.hh>

#include <iostream>

using namespace Gecode;

struct Model : Space {
  SetVar y;
  Model() {
    y = SetVar(*this, IntSet::empty, 0, 0);
    roots(*this, IntVarArgs({IntVar(*this, 1, 1)}), y, SetVar(*this, 0, 0, 0, 0));
    branch(*this, y, SET_VAL_MIN_INC());
  }
  Model(Model& other) : Space(other) {
    y.update(*this, other.y);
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
