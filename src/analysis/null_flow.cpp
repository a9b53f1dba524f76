#include "pg_ontology/analysis/null_flow.hpp"

#include <algorithm>
#include <deque>

#include "pg_ontology/analysis/affected.hpp"
#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"

namespace ontology {

/// The rules to look at again because a predicate that they read has changed.
class NullFlow::Agenda {
 public:
  explicit Agenda(const Program& program)
      : readers_(program.predicates.size()), queued_(program.rules.size()) {
    for (std::size_t r = 0; r < program.rules.size(); ++r) {
      for (const Atom& atom : program.rules[r].body.positive) readers_[atom.predicate].push_back(r);
    }
  }

  void changed(PredicateId predicate) {
    for (const std::uint32_t reader : readers_[predicate]) {
      if (!queued_[reader]) pending_.push_back(reader);
      queued_[reader] = true;
    }
  }

  std::optional<std::size_t> next() {
    poll();
    if (pending_.empty()) return std::nullopt;
    const std::size_t rule = pending_.front();
    pending_.pop_front();
    queued_[rule] = false;
    return rule;
  }

 private:
  Graph readers_;
  std::deque<std::uint32_t> pending_;
  std::vector<bool> queued_;
};

namespace {

/// Whether an unknown value that the predicate is given may be a labelled null, which other positions have
/// too. Stated and computed facts may have come from any source.
bool mayGetLabelledNulls(const Program& program, const Predicate& predicate) {
  return predicate.facts != nullptr || std::ranges::any_of(predicate.inputs, [&](const Input& input) {
           const Source& source = (*program.sources)[input.source];
           return source.labelsNulls || source.isComputed();
         });
}

}  // namespace

NullFlow::NullFlow(const Program& program, const std::vector<Position>& unknowns, Merging merging) {
  inventors_.resize(unknowns.size());
  for (std::size_t r = 0; r < program.rules.size(); ++r) {
    poll();
    if (!invents(program.rules[r])) continue;
    for (const Variable variable : existentials(program.rules[r])) inventors_.push_back({r, variable});
  }
  none_.resize(inventors_.size());
  unknowns_ = mergeable_ = none_;
  std::size_t positions = 0;
  for (const Predicate& predicate : program.predicates) {
    firstPosition_.push_back(positions);
    positions += predicate.arity();
  }
  positions_.resize(positions);
  if (inventors_.empty()) return;

  Agenda agenda(program);
  const auto seed = [&](Position position, std::size_t inventor) {
    slot(position).set(inventor);
    agenda.changed(position.predicate);
  };
  const bool labelled = !unknowns.empty() && program.sources != nullptr &&
                        std::ranges::any_of(*program.sources, &Source::labelsNulls);
  // A plan has handed on NULLs that it took from any of the other sources.
  const bool handedOn = labelled && std::ranges::any_of(*program.sources, [](const Source& source) {
                          return source.labelsNulls && source.isComputed();
                        });
  std::optional<std::size_t> labeller;  // all labelled nulls have one origin
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    const bool shares =
        handedOn || (labelled && mayGetLabelledNulls(program, program.predicates[unknowns[i].predicate]));
    if (shares && !labeller) labeller = i;
    seed(unknowns[i], shares ? *labeller : i);
    unknowns_.set(i);
  }
  for (std::size_t i = unknowns.size(); i < inventors_.size(); ++i) {
    poll();
    for (const Atom& head : program.rules[*inventors_[i].rule].head) {
      for (unsigned k = 0; k < head.terms.size(); ++k) {
        if (head.terms[k] == Term(inventors_[i].variable)) seed({head.predicate, k}, i);
      }
    }
  }
  do {
    propagate(program, agenda);
  } while (passGroups(program, agenda) || (merging == Merging::Follow && merge(program, agenda)));
}

void NullFlow::propagate(const Program& program, Agenda& agenda) {
  while (const auto next = agenda.next()) {
    const Rule& rule = program.rules[*next];
    for (const Atom& head : rule.head) {
      for (unsigned k = 0; k < head.terms.size(); ++k) {
        if (!head.terms[k].isVariable()) continue;
        const Set arriving = of(rule, head.terms[k].variable());
        if (arriving.is_subset_of(at({head.predicate, k}))) continue;
        slot({head.predicate, k}) |= arriving;
        agenda.changed(head.predicate);
      }
    }
  }
}

bool NullFlow::passGroups(const Program& program, Agenda& agenda) {
  bool grew = false;
  for (const Aggregate& aggregate : program.aggregates) {
    poll();
    for (unsigned k = 0; k < groupArity(program, aggregate); ++k) {
      const Set arriving = at({aggregate.matches, k});
      if (arriving.is_subset_of(at({aggregate.result, k}))) continue;
      slot({aggregate.result, k}) |= arriving;
      agenda.changed(aggregate.result);
      grew = true;
    }
  }
  return grew;
}

bool NullFlow::merge(const Program& program, Agenda& agenda) {
  bool grew = false;
  for (const Rule& rule : program.rules) {
    for (const auto& [left, right] : rule.equalities) {
      if (left == right) continue;
      const auto nullsOf = [&](Term term) { return term.isVariable() ? of(rule, term.variable()) : none_; };
      const Set equated = nullsOf(left) | nullsOf(right);
      mergeable_ |= equated;
      if (nullsOf(left).none() || nullsOf(right).none()) continue;
      for (std::size_t p = 0; p < program.predicates.size(); ++p) {
        poll();
        for (unsigned k = 0; k < program.predicates[p].arity(); ++k) {
          const Position position{PredicateId(p), k};
          if (!at(position).intersects(equated) || equated.is_subset_of(at(position))) continue;
          slot(position) |= equated;
          agenda.changed(position.predicate);
          grew = true;
        }
      }
    }
  }
  return grew;
}

NullFlow::Set NullFlow::inventorsOf(const std::vector<bool>& rules) const {
  Set set = none_;
  for (std::size_t i = 0; i < inventors_.size(); ++i)
    set[i] = inventors_[i].rule && rules[*inventors_[i].rule];
  return set;
}

NullFlow::Set& NullFlow::slot(Position position) {
  Set& set = positions_[firstPosition_[position.predicate] + position.argument];
  set.resize(inventors_.size());
  return set;
}

const NullFlow::Set& NullFlow::at(Position position) const {
  const Set& set = positions_[firstPosition_[position.predicate] + position.argument];
  return set.empty() ? none_ : set;
}

NullFlow::Set NullFlow::of(const Rule& rule, Variable variable) const {
  if (inventors_.empty() || contains(constantVariables(rule.body), variable)) return none_;
  std::optional<Set> common;
  for (const Atom& atom : rule.body.positive) {
    for (unsigned k = 0; k < atom.terms.size(); ++k) {
      if (atom.terms[k] != Term(variable)) continue;
      if (common) {
        *common &= at({atom.predicate, k});
      } else {
        common = at({atom.predicate, k});
      }
    }
  }
  if (!common) return none_;
  const Restriction notInvented{variable, Restriction::Sort::NotInvented};
  if (std::ranges::count(rule.body.restrictions, notInvented) > 0) *common &= unknowns_;
  return *std::move(common);
}

Variables NullFlow::harmful(const Rule& rule) const {
  return harmful(rule, ~none_);
}

Variables NullFlow::harmful(const Rule& rule, const Set& among) const {
  poll();
  Variables variables = variablesOf(rule.body.positive);
  std::erase_if(variables, [&](Variable variable) { return !of(rule, variable).intersects(among); });
  return variables;
}

std::vector<Position> unknownPositions(const Program& program) {
  std::vector<Position> positions;
  for (std::size_t p = 0; p < program.predicates.size(); ++p) {
    const Predicate& predicate = program.predicates[p];
    for (unsigned k = 0; k < predicate.arity(); ++k) {
      poll();
      bool found = std::ranges::any_of(predicate.inputs, [&](const Input& input) {
        const Source& source = (*program.sources)[input.source];
        return !source.fault && source.columns[input.columns[k]].nullable;
      });
      for (std::size_t row = 0; predicate.facts != nullptr && row < predicate.facts->count && !found; ++row) {
        found = !predicate.facts->values[row * predicate.arity() + k].isConstant();
      }
      if (found) positions.push_back({PredicateId(p), k});
    }
  }
  return positions;
}

}  // namespace ontology
