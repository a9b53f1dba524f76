#include "pg_ontology/cli/commands/class_tree.hpp"

#include <algorithm>
#include <ostream>

#include "pg_ontology/cli/common/output.hpp"
#include "pg_ontology/cli/common/strings.hpp"

namespace ontology::cli {

void ClassTree::add(const std::string& sub, const std::string& super, bool direct) {
  supers_[sub][super] = direct;
  add(super);
}

bool ClassTree::isWithin(const std::string& sub, const std::string& super) const {
  return supers_.at(sub).contains(super);
}

std::vector<std::string> ClassTree::equivalents(const std::string& name) const {
  std::vector<std::string> names{name};
  for (const auto& [super, direct] : supers_.at(name))
    if (isWithin(super, name)) names.push_back(super);
  std::ranges::sort(names);
  return names;
}

void ClassTree::print(std::ostream& out) const {
  std::map<std::string, std::set<std::string>> children;  // by line, and the roots by the empty one
  for (const auto& [name, supers] : supers_) {
    const std::vector<std::string> same = equivalents(name);
    if (same.front() != name || impossible_.contains(name)) continue;
    const std::string line = joined(same, " = ");
    bool isRoot = true;
    for (const auto& [super, direct] : supers) {
      if (!direct || isWithin(super, name)) continue;
      children[joined(equivalents(super), " = ")].insert(line);
      isRoot = false;
    }
    if (isRoot) children[""].insert(line);
  }

  std::set<std::string> expanded;
  std::vector<std::pair<const std::string*, std::size_t>> open;  // each with its depth
  const auto expand = [&](const std::set<std::string>& lines, std::size_t depth) {
    for (auto line = lines.rbegin(); line != lines.rend(); ++line) open.emplace_back(&*line, depth);
  };
  expand(children[""], 0);
  while (!open.empty()) {
    const auto [line, depth] = open.back();
    open.pop_back();
    const std::set<std::string>& below = children[*line];
    const bool again = !expanded.insert(*line).second;
    out << std::string(2 * depth, ' ') << visible(*line) << (again && !below.empty() ? " ...\n" : "\n");
    if (!again) expand(below, depth + 1);
  }
  if (!impossible_.empty()) out << "Classes that can have no member:\n";
  for (const std::string& name : impossible_) out << "  " << visible(name) << '\n';
}

}  // namespace ontology::cli
