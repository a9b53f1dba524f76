#include "pg_ontology/stable/forest.hpp"

#include <boost/container_hash/hash.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include "pg_ontology/base/supervision.hpp"

namespace ontology::stable {
namespace {

GroundProgram withCallees(const GroundProgram& program, const std::vector<std::uint32_t>& numbers) {
  GroundProgram result;
  result.addAtoms(program.atomCount() - 1);
  for (std::size_t r = 0; r < program.size(); ++r) {
    GroundRule rule = program[r];
    if (rule.kind == GroundRule::Kind::Call) rule.head = numbers[rule.head];
    result.add(rule);
  }
  return result;
}

std::vector<std::uint32_t> shapeOf(const Bag& bag, const std::vector<std::uint32_t>& classes) {
  std::vector<std::uint32_t> words;
  withCallees(bag.program, classes).spell(words);
  words.insert(words.end(), bag.recursion.begin(), bag.recursion.end());
  // A conflict is reported by the labels of the bag that is kept.
  for (std::size_t r = 0; r < bag.program.size(); ++r) words.push_back(bag.program[r].label);
  for (const Bag::Use use : bag.shared)
    words.push_back((use.tests ? 4 : 0) | (use.needs ? 2 : 0) | (use.derives ? 1 : 0));
  for (const auto [complete, founded] : bag.polarities)
    words.push_back((complete ? 2 : 0) | (founded ? 1 : 0));
  return words;
}

}  // namespace

std::vector<std::uint32_t> mergeEqualBags(Forest& forest) {
  // Partition refinement: bags are equal until their programs, or the classes that they call, differ.
  std::vector<std::uint32_t> classes(forest.size());
  for (std::size_t before = 0, after = 1; before != after;) {
    boost::unordered_flat_map<std::vector<std::uint32_t>, std::uint32_t> numbers;
    std::vector<std::uint32_t> refined;
    for (const Bag& bag : forest) {
      poll();
      refined.push_back(numbers.emplace(shapeOf(bag, classes), numbers.size()).first->second);
    }
    classes = std::move(refined);
    before = std::exchange(after, numbers.size());
  }
  Forest merged;
  for (std::size_t b = 0; b < forest.size(); ++b) {
    if (classes[b] < merged.size()) continue;
    Bag& bag = merged.emplace_back(std::move(forest[b]));
    bag.program = withCallees(bag.program, classes);
  }
  forest = std::move(merged);
  return classes;
}

}  // namespace ontology::stable
