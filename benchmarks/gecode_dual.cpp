// Times Gecode's dual model of fc-disjoint, with the dummy's count fixed, which is bound consistent.
// Input: n d repeats; n sizes; then for each value, how many sets may have it and which.
// Output: the least seconds to build and propagate, and the (set, value) pairs that remain.

#include <gecode/int.hh>

#include <chrono>
#include <iostream>
#include <vector>

using namespace Gecode;

struct Dual : Space {
  IntVarArray owners;
  Dual(const std::vector<int>& sizes, const std::vector<IntArgs>& holders) : owners(*this, holders.size()) {
    IntSetArgs counts;
    int left = holders.size();
    for (int size : sizes) counts << IntSet(size, size), left -= size;
    counts << IntSet(left, left);
    for (int v = 0; v < owners.size(); v++) owners[v] = IntVar(*this, IntSet(holders[v]));
    count(*this, owners, counts, IntArgs::create(counts.size(), 0), IPL_DOM);
  }
  Space* copy() override { return nullptr; }
};

int main() {
  int n, d, repeats;
  std::cin >> n >> d >> repeats;
  std::vector<int> sizes(n);
  for (int& size : sizes) std::cin >> size;
  std::vector<IntArgs> holders(d);
  for (IntArgs& sets : holders) {
    int many, set;
    for (std::cin >> many; many-- && std::cin >> set;) sets << set;
    sets << n;
  }
  double best = 1e9;
  long remaining = 0;
  while (repeats--) {
    auto began = std::chrono::steady_clock::now();
    Dual model(sizes, holders);
    bool failed = model.status() == SS_FAILED;
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
    remaining = 0;
    for (int v = 0; v < d && !failed; v++) remaining += model.owners[v].size() - model.owners[v].in(n);
  }
  std::cout << best << " " << remaining << "\n";
}
