// Gecode 6.2.0: domain-consistent `count` with constant ranges of counts fails wrongly. IPL_BND does not.
// The value 0 must occur once, and y has it, so x = 1 is the one solution.
// Build: c++ count.cpp -lgecodeset -lgecodeint -lgecodesearch -lgecodekernel -lgecodesupport

#include <gecode/int.hh>
#include <gecode/search.hh>

#include <iostream>

using namespace Gecode;

struct Model : Space {
  IntVar x;
  Model() {
    x = IntVar(*this, 0, 1);
    IntVar y(*this, 0, 0);
    count(*this, IntVarArgs({x, y}), IntSetArgs({IntSet(1, 1), IntSet(0, 2)}), IntArgs({0, 1}), IPL_DOM);
    branch(*this, x, INT_VAL_MIN());
  }
  Model(Model& other) : Space(other) {
    x.update(*this, other.x);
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
