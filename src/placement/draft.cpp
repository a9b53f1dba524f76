#include "draft.hpp"

#include <algorithm>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/rewrite/terms.hpp"

namespace ontology::placement {

Helper tableOf(Program& program, std::string name, const Terms& constants) {
  const Helper table(program, std::move(name), 1);
  Facts facts{constants.size()};
  std::ranges::transform(constants, std::back_inserter(facts.values), &Term::value);
  program.predicates[table.predicate].facts = std::make_shared<const Facts>(std::move(facts));
  return table;
}

Terms Draft::fresh(std::size_t count) {
  Terms terms(count);
  std::ranges::generate(terms, [&] { return fresh(); });
  return terms;
}

Draft Draft::without(Atom atom) const {
  Draft more = *this;
  more.body().negative.push_back(std::move(atom));
  return more;
}

Draft Draft::differing(Term a, Term b) const {
  Draft more = *this;
  more.body().conditions.push_back({Comparison::NotEqual, {a}, {b}});
  return more;
}

Draft Draft::atRoot(const Terms& terms) const {
  Draft more = *this;
  for (const Term term : terms) {
    if (term.isVariable())
      more.body().restrictions.push_back({term.variable(), Restriction::Sort::NotInvented});
  }
  return more;
}

void Draft::derive(std::vector<Atom> head) const {
  poll();
  Rule rule = rule_;
  rule.head = std::move(head);
  if (solveEquations(rule)) program_->rules.push_back(std::move(rule));
}

}  // namespace ontology::placement
