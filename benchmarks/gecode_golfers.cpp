// The social golfers on Gecode's set variables and its depth-first engine, with the paper's heuristics.
// Arguments: weeks groups size golfers model heuristic seconds. Output: nodes, and the seconds they took.

#include <gecode/int.hh>
#include <gecode/search.hh>
#include <gecode/set.hh>

#include <chrono>
#include <iostream>
#include <string>
#include <tuple>
#include <vector>

using namespace Gecode;

int weeks, groups, size, golfers;
std::string heuristic;

// Puts a golfer into a group, or else takes him out of it.
class Heuristic : public Brancher {
  ViewArray<Set::SetView> sets;

  struct Decision : Choice {
    int set, golfer;
    Decision(const Brancher& brancher, int set, int golfer) : Choice(brancher, 2), set(set), golfer(golfer) {}
  };

public:
  Heuristic(Home home, ViewArray<Set::SetView>& sets) : Brancher(home), sets(sets) {}
  Heuristic(Space& home, Heuristic& other) : Brancher(home, other) { sets.update(home, other.sets); }
  Actor* copy(Space& home) override { return new (home) Heuristic(home, *this); }
  bool status(const Space&) const override { return !sets.assigned(); }
  const Choice* choice(const Space&, Archive&) override { return nullptr; }

  const Choice* choice(Space&) override {
    if (heuristic == "group" || heuristic == "week")
      for (int place = 0;; place++) {
        int s = heuristic == "week" ? place : place % weeks * groups + place / weeks;
        if (!sets[s].assigned()) return new Decision(*this, s, Set::UnknownRanges<Set::SetView>(sets[s]).min());
      }
    const bool by_week = heuristic == "static-week", by_domain = heuristic == "min-domain";
    std::tuple<int, int, int> best(1 << 30, 0, 0);  // rank, golfer, set
    static std::vector<int> count, first;
    for (int week = 0; week < weeks; week++) {
      count.assign(golfers, 0);
      first.resize(golfers);
      for (int s = week * groups; s < (week + 1) * groups; s++)
        for (Set::UnknownRanges<Set::SetView> open(sets[s]); open(); ++open) {
          if (!by_domain) {
            best = std::min(best, {by_week ? week : 0, open.min(), s});
            break;
          }
          for (int golfer = open.min(); golfer <= open.max(); golfer++)
            if (!count[golfer]++) first[golfer] = s;
        }
      for (int golfer = 0; by_domain && golfer < golfers; golfer++)
        if (count[golfer]) best = std::min(best, {count[golfer], golfer, first[golfer]});
    }
    return new Decision(*this, std::get<2>(best), std::get<1>(best));
  }

  ExecStatus commit(Space& home, const Choice& choice, unsigned int side) override {
    const Decision& made = static_cast<const Decision&>(choice);
    Set::SetView set = sets[made.set];
    return me_failed(side ? set.exclude(home, made.golfer) : set.include(home, made.golfer)) ? ES_FAILED : ES_OK;
  }
};

struct Golfers : Space {
  SetVarArray sets;

  explicit Golfers(bool global) : sets(*this, weeks * groups, IntSet::empty, 0, golfers - 1, size, size) {
    for (int s = 0; s < sets.size(); s++)
      for (int t = s + 1; t < sets.size(); t++) {
        if (s / groups == t / groups) rel(*this, sets[s], SRT_DISJ, sets[t]);
        else rel(*this, sets[s], SOT_INTER, sets[t], SRT_EQ, SetVar(*this, IntSet::empty, 0, golfers - 1, 0, 1));
      }
    for (int week = 0; global && week < weeks; week++) {
      const int resting = golfers - groups * size;
      SetVarArgs parts = sets.slice(week * groups, 1, groups);
      parts << SetVar(*this, IntSet::empty, 0, golfers - 1);
      IntVarArgs places(*this, golfers, 0, groups);
      IntSetArgs counts;
      for (int g = 0; g <= groups; g++) counts << (g < groups ? IntSet(size, size) : IntSet(resting, resting));
      channel(*this, places, parts);
      count(*this, places, counts, IntArgs::create(groups + 1, 0), IPL_DOM);
    }
    ViewArray<Set::SetView> views(*this, SetVarArgs(sets));
    new (*this) Heuristic(*this, views);
  }
  Golfers(Golfers& other) : Space(other) { sets.update(*this, other.sets); }
  Space* copy() override { return new Golfers(*this); }
};

int main(int, char** argv) {
  weeks = std::stoi(argv[1]), groups = std::stoi(argv[2]), size = std::stoi(argv[3]), golfers = std::stoi(argv[4]);
  heuristic = argv[6];
  Golfers model(std::string(argv[5]) == "global");
  Search::Options options;
  options.stop = Search::Stop::time(1000 * std::stod(argv[7]));
  auto began = std::chrono::steady_clock::now();
  DFS<Golfers> engine(&model, options);
  delete engine.next();
  std::cout << engine.statistics().node << " "
            << std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count() << "\n";
}
