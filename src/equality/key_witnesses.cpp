#include <algorithm>
#include <set>

#include "pg_ontology/analysis/termination.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/equality/axioms.hpp"
#include "pg_ontology/equality/former_names.hpp"
#include "pg_ontology/equality/keys.hpp"
#include "pg_ontology/logic/dependencies.hpp"
#include "pg_ontology/rewrite/copy_rules.hpp"

namespace ontology {
namespace {

using Arguments = std::vector<unsigned>;

std::map<PredicateId, std::vector<Arguments>> keysOf(const Program& program) {
  std::map<std::pair<PredicateId, Arguments>, std::set<unsigned>> determined;
  for (const Rule& rule : program.rules) {
    poll();
    if (const auto dependency = functionalDependency(rule)) {
      determined[{dependency->predicate, dependency->determining}].insert(dependency->determined.begin(),
                                                                          dependency->determined.end());
    }
  }
  std::map<PredicateId, std::vector<Arguments>> keys;
  for (const auto& [key, rest] : determined) {
    if (key.second.size() + rest.size() == program.predicates[key.first].arity())
      keys[key.first].push_back(key.second);
  }
  return keys;
}

// The keys of one predicate. A rule for it either states facts without invented values, or invents a value in
// every key but one, of which it then invents exactly the other arguments: it *fills* that key.
class KeyedPredicate {
 public:
  KeyedPredicate(Program& program, PredicateId predicate, const std::vector<Arguments>& keys)
      : program_(program), predicate_(predicate), keys_(keys) {}

  bool qualifies() const {
    const NullFlow flow(program_, {}, NullFlow::Merging::Follow);
    const NullFlow::Set endless = flow.inventorsOf(analyzeTermination(program_, flow).endless);
    NullFlow::Set held(endless.size());
    for (unsigned k = 0; k < program_.predicates[predicate_].arity(); ++k) held |= flow.at({predicate_, k});
    if (!held.intersects(endless)) return false;

    const std::vector<bool> above =
        reachable(reversed(dependencyGraph(program_)), {static_cast<std::uint32_t>(predicate_)});
    for (const Rule& rule : program_.rules) {
      for (const Atom& head : rule.head) {
        if (head.predicate == predicate_ && !hasSimpleShape(rule, head, flow, above)) return false;
      }
    }
    return true;
  }

  PredicateId rewrite() {
    const OriginId origin =
        std::ranges::find_if(program_.rules, [&](const Rule& r) { return isKey(r); })->origin;
    for (const Arguments& key : keys_) taken_.push_back(program_.addAuxiliary("taken", key.size()));
    std::vector<Rule> rules = std::exchange(program_.rules, {});
    const PredicateId stated = separateStated(program_, predicate_, origin);
    markTaken(program_.rules.back(), std::nullopt);
    const PredicateId inventedKeys = addTwin(program_, predicate_);
    program_.rules.push_back(copyRule(program_, inventedKeys, predicate_, origin));
    markTaken(program_.rules.back(), std::nullopt);
    for (Rule& rule : rules) {
      poll();
      for (Atom& atom : isKey(rule) ? std::span(rule.body.positive) : std::span<Atom>())
        atom.predicate = stated;
      for (Atom& head : rule.head) {
        if (head.predicate != predicate_) continue;
        if (inventedIn(rule, head).empty()) {
          head.predicate = stated;
        } else if (const auto key = filledKey(rule, head); !key) {
          head.predicate = inventedKeys;
        } else if (!sharesInvented(rule, head)) {
          head = want(head, *key, rule.origin);
        }
      }
      const auto head = std::ranges::find(rule.head, predicate_, &Atom::predicate);
      if (head != rule.head.end()) readFilled(rule, head);
      program_.rules.push_back(std::move(rule));
    }
    return stated;
  }

 private:
  bool isKey(const Rule& rule) const {
    const auto dependency = functionalDependency(rule);
    return dependency && dependency->predicate == predicate_ &&
           std::ranges::count(keys_, dependency->determining) > 0;
  }

  static Arguments inventedIn(const Rule& rule, const Atom& head) {
    const Variables invented = existentials(rule);
    Arguments arguments;
    for (unsigned k = 0; k < head.terms.size(); ++k) {
      if (head.terms[k].isVariable() && contains(invented, head.terms[k].variable())) arguments.push_back(k);
    }
    return arguments;
  }

  static bool overlap(const Arguments& a, const Arguments& b) {
    return std::ranges::find_first_of(a, b) != a.end();
  }

  std::optional<std::size_t> filledKey(const Rule& rule, const Atom& head) const {
    const Arguments invented = inventedIn(rule, head);
    for (std::size_t key = 0; key < keys_.size(); ++key) {
      if (!overlap(keys_[key], invented) && keys_[key].size() + invented.size() == head.terms.size())
        return key;
    }
    return std::nullopt;
  }

  bool hasSimpleShape(const Rule& rule, const Atom& head, const NullFlow& flow,
                      const std::vector<bool>& above) const {
    const Arguments invented = inventedIn(rule, head);
    if (invented.empty()) {
      // A stated fact must not depend on the invented one that it displaces.
      const auto isAbove = [&](const Atom& atom) { return above[atom.predicate]; };
      return intersect(flow.harmful(rule), variablesOf(head)).empty() &&
             std::ranges::none_of(rule.body.positive, isAbove);
    }
    if (rule.disjunctive || std::ranges::count(rule.head, predicate_, &Atom::predicate) > 1) return false;
    if (variablesOf(projected(predicate_, head, invented)).size() < invented.size()) return false;
    const auto open =
        std::ranges::count_if(keys_, [&](const Arguments& key) { return !overlap(key, invented); });
    return open == (filledKey(rule, head) ? 1 : 0);
  }

  // The first head atom is the keyed one.
  void markTaken(Rule& rule, std::optional<std::size_t> except) const {
    for (std::size_t key = 0; key < keys_.size(); ++key) {
      if (key != except) rule.head.push_back(projected(taken_[key], rule.head[0], keys_[key]));
    }
  }

  static bool sharesInvented(const Rule& rule, const Atom& head) {
    const Variables invented = intersect(existentials(rule), variablesOf(head));
    return std::ranges::any_of(rule.head, [&](const Atom& other) {
      return &other != &head && !intersect(invented, variablesOf(other)).empty();
    });
  }

  /// The atom that asks for the key of `keyed` to be filled, which one rule does for all that ask.
  Atom want(const Atom& keyed, std::size_t key, OriginId origin) {
    const auto [wanted, isNew] = wanted_.try_emplace(key);
    if (isNew) {
      wanted->second = program_.addAuxiliary("wanted", keys_[key].size());
      Rule filler = copyRule(program_, predicate_, predicate_, origin);
      filler.body = {{projected(wanted->second, filler.head[0], keys_[key])},
                     {projected(taken_[key], filler.head[0], keys_[key])}};
      markTaken(filler, key);
      program_.rules.push_back(std::move(filler));
    }
    return projected(wanted->second, keyed, keys_[key]);
  }

  /// The other head atoms need the values that fill the key, so the keyed atom moves to the body.
  void readFilled(Rule& rule, std::vector<Atom>::iterator keyed) {
    Atom wanted = want(*keyed, filledKey(rule, *keyed).value(), rule.origin);
    program_.rules.push_back(derivedRule(rule, std::move(wanted), rule.body));
    rule.body.positive.push_back(std::move(*keyed));
    rule.head.erase(keyed);
  }

  Program& program_;
  PredicateId predicate_;
  const std::vector<Arguments>& keys_;
  std::vector<PredicateId> taken_;             // by key: its values in the facts that do not fill it
  std::map<std::size_t, PredicateId> wanted_;  // by key: its values that some rule fills
};

}  // namespace

void fillKeysOnce(Program& program, const std::vector<bool>& among) {
  for (const auto& [predicate, keys] : keysOf(program)) {
    if (among[predicate]) KeyedPredicate(program, predicate, keys).rewrite();
  }
}

Twins inventOncePerKey(Program& program) {
  auto keyed = keysOf(program);
  std::erase_if(keyed, [&](const auto& entry) {
    return !KeyedPredicate(program, entry.first, entry.second).qualifies();
  });
  if (keyed.empty()) return {};
  std::vector<bool> isKeyed(program.predicates.size());
  for (const auto& [predicate, keys] : keyed) isKeyed[predicate] = true;
  keepFormerNames(program, isKeyed);

  Twins twins;
  for (const auto& [predicate, keys] : keyed) {
    // Two keys may want the same invented value, and the first has then taken it.
    KeyedPredicate rewriter(program, predicate, keys);
    if (rewriter.qualifies()) twins[rewriter.rewrite()] = predicate;
  }
  return twins;
}

}  // namespace ontology
