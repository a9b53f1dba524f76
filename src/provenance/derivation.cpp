#include "pg_ontology/provenance/derivation.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/aggregation.hpp"
#include "pg_ontology/provenance/body_match.hpp"
#include "pg_ontology/provenance/history.hpp"
#include "pg_ontology/provenance/wording.hpp"

namespace ontology {
namespace {

/// What a step says.
struct Claim {
  enum class Kind : std::uint8_t { Fact, Absence, Link, Chain, Call };

  Kind kind;
  FactRef fact;  // only the predicate, for an Absence
  LinkId link;
  std::vector<Value> values;  // the arguments of an Absence; the ends of a Chain
  std::string text;           // of a Call

  std::vector<std::uint32_t> identity() const {
    std::vector<std::uint32_t> words{static_cast<std::uint32_t>(kind),
                                     static_cast<std::uint32_t>(fact.predicate), fact.row,
                                     static_cast<std::uint32_t>(link)};
    for (const Value value : values) words.push_back(value.bits());
    words.insert(words.end(), text.begin(), text.end());
    return words;
  }
};

struct Justification {
  std::optional<std::string> label;
  std::vector<Claim> premises;
};

class Justifier {
 public:
  Justifier(History& history, const Program& stated)
      : history_(history),
        program_(history.traced().program),
        stated_(stated),
        calls_(stated, history.store().context()) {
    for (const Aggregate& aggregate : program_.aggregates) {
      if (aggregate.aggregation->context) contexts_.insert(*aggregate.aggregation->context);
    }
  }

  Justification justify(const Claim& claim) {
    switch (claim.kind) {
      case Claim::Kind::Fact:
        return justifyFact(claim.fact);
      case Claim::Kind::Link: {
        const MergeJournal::Link& link = history_.journal()[claim.link];
        return {labelOf(link.origin),
                unfold({{Claim::Kind::Fact, link.left}, {Claim::Kind::Fact, link.right}})};
      }
      case Claim::Kind::Chain: {
        Justification chain;
        for (const LinkId link : history_.journal().chain(claim.values[0], claim.values[1]))
          chain.premises.push_back({.kind = Claim::Kind::Link, .link = link});
        return chain;
      }
      case Claim::Kind::Absence:
        if (const Aggregate* empty = aggregateWithNonEmpty(program_, claim.fact.predicate))
          return {labelOf(empty->origin)};
        break;
      case Claim::Kind::Call:
        break;
    }
    return {};
  }

  std::string spell(const Claim& claim, Wording& wording) {
    switch (claim.kind) {
      case Claim::Kind::Fact:
        return spellFact(claim.fact, wording) + (history_.isInterim(claim.fact) ? " so far" : "");
      case Claim::Kind::Call:
        return claim.text;
      case Claim::Kind::Absence:
        return wording.absence(asStated(claim.fact.predicate), claim.values);
      case Claim::Kind::Link:
        return wording.equation(history_.journal()[claim.link].from, history_.journal()[claim.link].to);
      case Claim::Kind::Chain:
        break;
    }
    return wording.equation(claim.values[0], claim.values[1]);
  }

 private:
  const std::string& labelOf(OriginId origin) const { return (*program_.origins)[origin].label; }

  /// The path or definition whose place the predicate has taken, or else itself.
  PredicateId asStated(PredicateId predicate) const {
    const auto& calls = history_.traced().monadic.calls;
    const auto call = calls.find(predicate);
    return call == calls.end() ? predicate : call->second;
  }

  std::string spellFact(FactRef fact, Wording& wording) {
    if (history_.causeOf(fact) != History::Cause::Aggregated)
      return wording.fact(asStated(fact.predicate), history_[fact]);
    return wording.aggregate(history_.aggregateOf(fact).aggregate(), history_[fact].back());
  }

  Justification justifyValue(FactRef fact) {
    const AggregateTrace& trace = history_.aggregateOf(fact);
    const Aggregate& aggregate = trace.aggregate();
    std::vector<Claim> inputs;
    for (const RowNumber row : trace.inputsOf(fact.row)) {
      poll();
      inputs.push_back({Claim::Kind::Fact, {aggregate.matches, row}});
      for (const Expression& argument : aggregate.aggregation->arguments) {
        if (auto text = calls_.call(argument, history_[{aggregate.matches, row}]))
          inputs.push_back({.kind = Claim::Kind::Call, .text = *std::move(text)});
      }
    }
    return {labelOf(aggregate.origin), unfold(inputs)};
  }

  Justification justifyFact(FactRef fact) {
    switch (history_.causeOf(fact)) {
      case History::Cause::Given:
        return {labelOf(statementOf(fact))};
      case History::Cause::Merged:
        return justifyImage(fact);
      case History::Cause::Aggregated:
        return justifyValue(fact);
      case History::Cause::Derived:
        break;
    }
    const History::Instance instance = history_.instanceFor(fact);
    const auto& sources = history_.traced().sources;
    if (const auto source =
            instance.premises.empty() ? sources.end() : sources.find(instance.premises[0].predicate);
        source != sources.end()) {
      return {(*program_.sources)[source->second].relation};
    }
    if (!instance.premises.empty() && instance.premises.back().predicate == history_.traced().nameLinks)
      return {std::nullopt, unfold(premisesOf(instance))};
    const auto definition =
        std::ranges::find(stated_.definitions, asStated(fact.predicate), &MonadicDefinition::predicate);
    const OriginId origin =
        definition == stated_.definitions.end() ? instance.rule->origin : definition->origin;
    return {labelOf(origin), unfold(premisesOf(instance))};
  }

  Justification justifyImage(FactRef image) {
    const FactRef original = history_.journal().originalOf(image);
    Justification result{.premises = {{Claim::Kind::Fact, original}}};
    const Row from = history_[original];
    for (std::size_t k = 0; k < from.size(); ++k) {
      const Value to = history_[image][k];
      if (from[k] == to || std::ranges::count(from.first(k), from[k]) > 0) continue;
      const std::vector<LinkId> links = history_.journal().chain(from[k], to);
      result.premises.push_back(links.size() == 1
                                    ? Claim{.kind = Claim::Kind::Link, .link = links[0]}
                                    : Claim{.kind = Claim::Kind::Chain, .values = {from[k], to}});
    }
    return result;
  }

  /// A relation has the first of each stated row, in their order.
  OriginId statementOf(FactRef fact) {
    std::vector<OriginId>& origins = statements_[fact.predicate];
    if (!origins.empty()) return origins[fact.row];
    const Predicate& predicate = program_.predicates[fact.predicate];
    TupleSet seen(predicate.arity());
    for (std::size_t r = 0; r < predicate.facts->count; ++r) {
      poll();
      if (seen.insert({predicate.facts->values.data() + r * predicate.arity(), predicate.arity()}))
        origins.push_back(predicate.facts->origins.at(r));
    }
    return origins[fact.row];
  }

  std::vector<Claim> premisesOf(const History::Instance& instance) {
    std::vector<Claim> premises;
    for (const FactRef fact : instance.premises) {
      if (!contexts_.contains(fact.predicate)) premises.push_back({Claim::Kind::Fact, fact});
    }
    for (const Condition& condition : instance.rule->body.conditions) {
      for (std::string& text : calls_.calls(condition, instance.values))
        premises.push_back({.kind = Claim::Kind::Call, .text = std::move(text)});
    }
    const auto& standIns = history_.traced().standIns;
    for (const Atom& atom : instance.rule->body.negative) {
      if (atom.predicate == history_.traced().replaced) continue;
      const auto standIn = standIns.find(atom.predicate);
      premises.push_back({.kind = Claim::Kind::Absence,
                          .fact = {standIn == standIns.end() ? atom.predicate : standIn->second},
                          .values = instantiate(atom, instance.values)});
    }
    return premises;
  }

  /// Replaces each auxiliary fact by its premises, and drops repeats.
  std::vector<Claim> unfold(const std::vector<Claim>& claims) {
    std::vector<Claim> shown;
    boost::unordered_flat_set<std::vector<std::uint32_t>> seen;
    for (std::vector pending(claims.rbegin(), claims.rend()); !pending.empty();) {
      poll();
      Claim claim = std::move(pending.back());
      pending.pop_back();
      if (!seen.insert(claim.identity()).second) continue;
      if (claim.kind != Claim::Kind::Fact || !program_.predicates[asStated(claim.fact.predicate)].auxiliary ||
          history_.causeOf(claim.fact) == History::Cause::Aggregated) {
        shown.push_back(std::move(claim));
      } else if (history_.causeOf(claim.fact) != History::Cause::Given) {
        const std::vector<Claim> premises = premisesOf(history_.instanceFor(claim.fact));
        pending.insert(pending.end(), premises.rbegin(), premises.rend());
      }
    }
    return shown;
  }

  History& history_;
  const Program& program_;
  const Program& stated_;
  Wording calls_;                   // they have constants only, so no numbering matters
  std::set<PredicateId> contexts_;  // they only narrow the groups of an aggregate
  std::map<PredicateId, std::vector<OriginId>> statements_;  // by row
};

}  // namespace

std::vector<DerivationRow> derivationOf(PredicateId goal, History& history, const Program& stated) {
  Justifier justifier(history, stated);
  Wording wording(stated, history.store().context());
  std::vector<DerivationRow> rows;
  boost::unordered_flat_map<std::vector<std::uint32_t>, std::size_t> firstRows;
  std::vector<std::pair<Claim, std::optional<std::size_t>>> pending{
      {{Claim::Kind::Fact, history.instanceFor({goal, 0}).premises.at(0)}, std::nullopt}};
  while (!pending.empty()) {
    poll();
    const auto [claim, parent] = std::move(pending.back());
    pending.pop_back();
    const auto [first, isNew] = firstRows.try_emplace(claim.identity(), rows.size());
    if (!isNew) {
      rows.push_back(rows[first->second]);
      rows.back().parent = parent;
      continue;
    }
    const std::size_t step = firstRows.size();
    Justification justification = justifier.justify(claim);
    rows.push_back({step, parent, justifier.spell(claim, wording), std::move(justification.label)});
    for (auto& premises = justification.premises; !premises.empty(); premises.pop_back())
      pending.emplace_back(std::move(premises.back()), step);
  }
  return rows;
}

std::vector<std::vector<std::string>> clashWitnesses(History& history, const Program& stated) {
  Justifier justifier(history, stated);
  MergeJournal& journal = history.journal();
  std::vector<std::vector<std::string>> witnesses;
  for (const MergeJournal::Clash& clash : journal.clashes()) {
    Wording wording(stated, history.store().context());
    std::vector<LinkId> links = journal.chain(clash.from, journal[clash.link].from);
    links.push_back(clash.link);
    std::ranges::copy(journal.chain(journal[clash.link].to, clash.to), std::back_inserter(links));

    std::vector<std::string>& witness = witnesses.emplace_back();
    // From the constant that was met first, whichever side the merger came from.
    if (clash.to < clash.from) std::ranges::reverse(links);
    Value reached = std::min(clash.from, clash.to);
    if (links.size() > 1) witness.push_back(wording.equation(reached, std::max(clash.from, clash.to)));
    for (const LinkId link : links) {
      const Value next = journal[link].from == reached ? journal[link].to : journal[link].from;
      witness.push_back(wording.equation(std::exchange(reached, next), next));
      for (const Claim& premise : justifier.justify({.kind = Claim::Kind::Link, .link = link}).premises)
        witness.push_back(justifier.spell(premise, wording));
    }
  }
  return witnesses;
}

}  // namespace ontology
