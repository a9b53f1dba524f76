#include "pg_ontology/cli/sparql/solutions.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/failure.hpp"
#include "pg_ontology/cli/common/strings.hpp"

namespace ontology::cli {
namespace {

/// The terms that a value may be in all the patterns that it stands in.
struct JoinedValue {
  std::vector<RdfTerm> terms;
  bool mayNotJoin = false;

  JoinedValue(const SparqlPart::Column& column, const std::string& text, const std::string& type) {
    for (const Legend& legend : column.legends) {
      std::vector<RdfTerm> readings = legend.readings(text, type);
      mayNotJoin |= column.legends.size() > 1 && readings.size() > 1;
      if (&legend == column.legends.data() || (terms.size() == 1 && terms.front().untyped)) {
        terms = std::move(readings);
        continue;
      }
      std::erase_if(terms, [&](const RdfTerm& term) {
        return std::ranges::none_of(readings, [&](const RdfTerm& other) { return sameTerm(term, other); });
      });
    }
  }
};

bool isName(const RdfTerm& term) {
  return term.kind == RdfTerm::Kind::Iri || term.untyped;
}

bool passes(const SparqlPart& part, const std::vector<const RdfTerm*>& terms,
            Solutions::NamePairs* toldApart) {
  return std::ranges::all_of(part.tests, [&](const SparqlPart::Test& test) {
    const auto* column = std::get_if<std::size_t>(&test.right);
    const RdfTerm& left = *terms[test.left];
    const RdfTerm& right = column != nullptr ? *terms[*column] : std::get<RdfTerm>(test.right);
    if (toldApart != nullptr &&
        (test.relation == Comparison::Equal || test.relation == Comparison::NotEqual) && isName(left) &&
        isName(right) && left.stored.text != right.stored.text)
      toldApart->emplace(left.stored.text, right.stored.text);
    return holds(left, test.relation, right);
  });
}

Fields printed(const std::vector<std::optional<RdfTerm>>& terms) {
  Fields row;
  for (const std::optional<RdfTerm>& term : terms)
    row.push_back(term ? Field(term->stored.text) : std::nullopt);
  return row;
}

/// An unbound variable comes first.
std::strong_ordering cellOrder(const std::optional<RdfTerm>& a, const std::optional<RdfTerm>& b) {
  return a && b ? sortOrder(*a, *b) : a.has_value() <=> b.has_value();
}

Failure ambiguityOf(const std::string& value) {
  return Failure("the answer depends on which term the value " + cited(value) + " is",
                 "Ask for one property at a time, or use a native query, which compares the stored values.",
                 Exit::Refused,
                 "The data has several terms that are stored as that value, such as an IRI and a string.");
}

}  // namespace

void Solutions::add(const SparqlPart& part, const Fields& row, NamePairs* toldApart) {
  constexpr std::size_t kMostReadings = 4096;
  const std::size_t width = part.columns.size();
  std::vector<JoinedValue> cells;
  std::size_t readings = 1;
  std::string ambiguous;
  for (std::size_t i = 0; i < width; ++i) {
    const JoinedValue& cell =
        cells.emplace_back(part.columns[i], row[i].value_or(""), row[width + i].value_or(""));
    if (cell.terms.size() > 1 || cell.mayNotJoin) ambiguous = row[i].value_or("");
    if ((readings *= cell.terms.size()) > kMostReadings) throw ambiguityOf(ambiguous);
  }

  std::vector<Terms> outcomes;
  std::vector<const RdfTerm*> terms(width);
  for (std::size_t reading = 0; reading < readings; ++reading) {
    for (std::size_t i = 0, rest = reading; i < width; rest /= cells[i++].terms.size())
      terms[i] = &cells[i].terms[rest % cells[i].terms.size()];
    if (!passes(part, terms, toldApart)) continue;
    if (Terms shown = shownBy(part, terms); hasIris(shown)) outcomes.push_back(std::move(shown));
  }
  const bool accepted = !outcomes.empty() && outcomes.size() == readings &&
                        std::ranges::none_of(cells, &JoinedValue::mayNotJoin);
  acceptedAll_ &= accepted;
  const auto printsLikeFirst = [&](const Terms& other) {
    return printed(other) == printed(outcomes.front());
  };
  if (!accepted || (readings > 1 && !std::ranges::all_of(outcomes, printsLikeFirst))) {
    for (const Terms& outcome : outcomes) doubtful_.emplace(printed(outcome), Doubt{outcome, ambiguous});
    return;
  }
  for (const Terms& outcome : outcomes)
    if (std::is_neq(compareByOrder(outcome, outcomes.front()))) unordered_ = ambiguous;
  add(outcomes.front());
}

// Of the solutions that print alike, the first in the order counts.
void Solutions::add(const Terms& solution) {
  const auto [entry, added] = sure_.try_emplace(printed(solution), solution);
  if (!added && std::is_lt(compareByOrder(solution, entry->second))) entry->second = solution;
}

void Solutions::add(const Solutions& others, const std::function<void(const Terms&, const Visit&)>& extend) {
  for (const auto& [row, terms] : others.sure_) extend(terms, [&](const Terms& solution) { add(solution); });
  for (const auto& [row, doubt] : others.doubtful_)
    extend(doubt.terms, [&, &value = doubt.value](const Terms& solution) {
      doubtful_.emplace(printed(solution), Doubt{solution, value});
    });
  if (others.unordered_) unordered_ = others.unordered_;
}

bool Solutions::hasIris(const Terms& terms) const {
  return std::ranges::all_of(query_.iriColumns, [&](std::size_t column) {
    const std::optional<RdfTerm>& term = terms[column];
    return term && isName(*term);
  });
}

Solutions::Terms Solutions::shownBy(const SparqlPart& part, const std::vector<const RdfTerm*>& terms) const {
  Terms shown(query_.columns.size());
  for (std::size_t i = 0; i < terms.size(); ++i)
    if (const std::optional<std::size_t> column = part.columns[i].shownAs) shown[*column] = *terms[i];
  return shown;
}

std::strong_ordering Solutions::compareByOrder(const Terms& a, const Terms& b) const {
  for (const auto& [column, descending] : query_.order)
    if (const auto order = cellOrder(a[column], b[column]); std::is_neq(order))
      return descending ? 0 <=> order : order;
  return std::strong_ordering::equal;
}

bool Solutions::sameAs(const Solutions& other) const {
  const auto isSureHere = [&](const auto& entry) { return sure_.contains(entry.first); };
  return sure_.size() == other.sure_.size() && std::ranges::all_of(other.sure_, isSureHere) &&
         std::ranges::all_of(other.doubtful_, isSureHere);
}

std::vector<Fields> Solutions::rows() const {
  for (const auto& [row, doubt] : doubtful_)
    if (!sure_.contains(row)) throw ambiguityOf(doubt.value);
  if (unordered_ && sure_.size() > 1) throw ambiguityOf(*unordered_);

  std::vector<const std::pair<const Fields, Terms>*> sorted;
  sorted.reserve(sure_.size());
  for (const auto& entry : sure_) sorted.push_back(&entry);
  std::ranges::stable_sort(sorted, [&](const auto* a, const auto* b) {
    const auto order = compareByOrder(a->second, b->second);
    return std::is_lt(std::is_neq(order) ? order
                                         : std::lexicographical_compare_three_way(
                                               a->second.begin(), a->second.end(), b->second.begin(),
                                               b->second.end(), cellOrder));
  });
  std::vector<Fields> rows;
  for (std::size_t i = query_.offset; i < sorted.size() && rows.size() < query_.limit.value_or(sorted.size());
       ++i)
    rows.push_back(sorted[i]->first);
  return rows;
}

}  // namespace ontology::cli
