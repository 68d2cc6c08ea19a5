// Gecode 6.2.0: reified `dom` with SRT_DISJ or SRT_SUB fails when its Boolean is false.
// The sets within {1, 2} that meet {1} are {1} and {1, 2}.
// Build: c++ reified_dom.cpp -lgecodeset -lgecodeint -lgecodesearch -lgecodekernel -lgecodesupport

#include <gecode/search.hh>
#include <gecode/set.hh>

#include <iostream>

using namespace Gecode;

struct Model : Space {
  SetVar a;
  Model() {
    a = SetVar(*this, IntSet::empty, 1, 2);
    dom(*this, a, SRT_DISJ, IntSet(1, 1), BoolVar(*this, 0, 0));
    branch(*this, a, SET_VAL_MIN_INC());
  }
  Model(Model& other) : Space(other) {
    a.update(*this, other.a);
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
