// The class hierarchy as an indented tree.
#pragma once

#include <iosfwd>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace ontology::cli {

class ClassTree {
 public:
  void add(const std::string& name) { supers_[name]; }
  /// Every pair has to be added, also those that are not direct.
  void add(const std::string& sub, const std::string& super, bool direct);
  void addImpossible(const std::string& name) { impossible_.insert(name); }

  /// Equivalent classes share a line. What lies below a class is printed only where that first appears.
  void print(std::ostream& out) const;

 private:
  bool isWithin(const std::string& sub, const std::string& super) const;
  /// With the class itself, in order.
  std::vector<std::string> equivalents(const std::string& name) const;

  std::map<std::string, std::map<std::string, bool>> supers_;  // each with whether it is direct
  std::set<std::string> impossible_;
};

}  // namespace ontology::cli
