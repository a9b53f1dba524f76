#include "pg_ontology/plan/members.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <limits>
#include <map>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/logic/literals.hpp"
#include "pg_ontology/logic/parameters.hpp"
#include "pg_ontology/logic/relevance.hpp"
#include "pg_ontology/logic/undecided.hpp"
#include "pg_ontology/plan/passes.hpp"

namespace ontology {
namespace {

using description::Concept;
using description::Theory;

/// With fewer, reading them all costs little.
constexpr std::size_t kFewestSlices = 32;

bool hasData(const Predicate& predicate) {
  return !predicate.inputs.empty() || (predicate.facts != nullptr && predicate.facts->count > 0);
}

bool readsManyClasses(const Program& program) {
  std::size_t slices = 0;
  for (const Predicate& predicate : program.predicates) {
    for (const Input& input : predicate.inputs)
      slices += predicate.arity() == 1 && (*program.sources)[input.source].slice;
  }
  return slices >= kFewestSlices;
}

/// SQL would send the work to another server, and magic sets carry a constant through any join.
bool suitsOtherMethods(const Program& program) {
  const auto isForeign = [&](const Input& input) { return (*program.sources)[input.source].foreign; };
  const auto readsForeign = [&](const Predicate& each) {
    return std::ranges::any_of(each.inputs, isForeign);
  };
  const auto selects = [&](const Rule& rule) { return rule.observer && isSelective(program, rule.body); };
  return std::ranges::any_of(program.predicates, readsForeign) ||
         (std::ranges::none_of(program.rules, invents) && std::ranges::any_of(program.rules, selects));
}

/// By predicate: whether it is a role that a clause or a role axiom speaks of.
std::vector<bool> activeRoles(const Theory& theory) {
  const description::RoleBox& roles = theory.clauses.roles;
  std::vector<bool> active(theory.program.predicates.size());
  const auto mark = [&](description::Role role) {
    if (const std::optional<PredicateId> predicate = roles.predicateOf(role)) active[*predicate] = true;
  };
  for (const auto& [crossing, reached] : theory.clauses.crossings) mark(crossing.second);
  for (const description::Clauses::OfConcept& each : theory.clauses.concepts) {
    if (const auto* successors = std::get_if<description::demand::Successors>(&each.demand))
      mark(successors->role);
  }
  for (std::size_t r = 0; r < roles.size(); ++r) {
    const description::Role role(r);
    if (!roles.supersOf(role).empty() || !roles.joinsOf(role).empty() || roles.languageOf(role) != nullptr)
      mark(role);
    for (const std::uint32_t super : roles.supersOf(role)) mark(description::Role(super));
    for (const description::RoleBox::Join& join : roles.joinsOf(role)) mark(join.implied);
  }
  return active;
}

/// Whether the clauses get only classes of values, and the other rules read nothing else of them.
bool keepsValuesApart(const Theory& theory) {
  if (theory.reach.spans || theory.mergesNames || !theory.feeds.empty() || !theory.blanks.empty())
    return false;
  const std::vector<bool> active = activeRoles(theory);
  for (std::size_t p = 0; p < active.size(); ++p) {
    if (active[p] && hasData(theory.program.predicates[p])) return false;
  }
  return std::ranges::all_of(theory.program.rules, [&](const Rule& rule) {
    bool apart = !theory.clauses.ofPredicate.contains(rule.head.at(0).predicate);
    forEachAtom(rule, [&](const Atom& atom) { apart = apart && !active[atom.predicate]; });
    return apart;
  });
}

class MemberPlanner {
 public:
  MemberPlanner(Theory& theory, description::ClassRules rules)
      : theory_(theory), whole_(theory.program), plan_{std::move(rules), whole_.sources} {}

  bool run() {
    writeRest();
    if (plan_.classes.size() > std::numeric_limits<MemberPlan::Classes>::digits || !findCodes()) return false;
    findDoubts();
    arrangeInputs();
    return true;
  }

  std::shared_ptr<const MemberPlan> finish(Lowered& question) && {
    question.query = images_.at(theory_.goals.at(0));
    question.program = std::move(rest_);
    return std::make_shared<const MemberPlan>(std::move(plan_));
  }

 private:
  static MemberPlan::Classes bit(std::size_t place) { return MemberPlan::Classes{1} << place; }
  const description::Clauses& clauses() const { return plan_.rules.clauses(); }

  PredicateId addClass(Concept itself, const Predicate& shown) {
    const PredicateId computed = addComputed(rest_, shown.name, shown.types, true);
    plan_.classes.push_back({itself, rest_.predicates[computed].inputs.front().source});
    return computed;
  }

  PredicateId imageOf(PredicateId predicate) {
    const auto [image, isNew] = images_.try_emplace(predicate, PredicateId(rest_.predicates.size()));
    if (!isNew) return image->second;
    const auto found = clauses().ofPredicate.find(predicate);
    if (found == clauses().ofPredicate.end()) {
      rest_.predicates.push_back(whole_.predicates[predicate]);
    } else if (plan_.classes.size() <= std::numeric_limits<MemberPlan::Classes>::digits) {
      addClass(found->second, whole_.predicates[predicate]);
    }
    return image->second;
  }

  /// An atom with a constant or a parameter needs only that value.
  void noteRead(const Atom& atom, const Body& body) {
    const auto found = clauses().ofPredicate.find(atom.predicate);
    if (found == clauses().ofPredicate.end()) return;
    const Term term = atom.terms.at(0);
    if (!term.isVariable()) return plan_.constants.push_back(term.value());
    const auto parameter = std::ranges::find_if(body.positive, [&](const Atom& other) {
      return isParameter(whole_, other) && other.terms[0] == term;
    });
    if (parameter == body.positive.end() || parameter->predicate == atom.predicate) {
      readWhole_.insert(found->second);
    } else {
      plan_.parameters.push_back(whole_.predicates[parameter->predicate].inputs.at(0).source);
    }
  }

  /// With only the predicates that it mentions, since a plan costs something for each.
  void writeRest() {
    rest_ = {.origins = whole_.origins, .sources = whole_.sources};
    for (Rule rule : whole_.rules) {
      poll();
      forEachAtom(rule.body, [&](const Atom& atom) { noteRead(atom, rule.body); });
      forEachAtom(rule, [&](Atom& atom) { atom.predicate = imageOf(atom.predicate); });
      rest_.rules.push_back(std::move(rule));
    }
    for (const auto& [broken, origin] : theory_.checks)
      rest_.rules.push_back({.body = {{{imageOf(broken)}}}, .origin = origin, .observer = true});
    for (std::size_t c = 0; c < clauses().concepts.size(); ++c) {
      const auto* signal = clauses().demandOf<description::demand::Signal>(Concept(c));
      if (signal == nullptr || plan_.classes.size() > std::numeric_limits<MemberPlan::Classes>::digits)
        continue;
      readWhole_.insert(Concept(c));
      const Rule model{.variables = {"X"}, .origin = whole_.rules.at(0).origin};
      const PredicateId sender = addClass(Concept(c), {"sender", std::vector<Type>(1)});
      rest_.rules.push_back(derivedRule(model, {imageOf(signal->predicate)}, {{{sender, {Variable(0)}}}}));
    }
  }

  std::uint64_t weightOf(const Predicate& predicate) const {
    constexpr std::uint64_t kSlicesInTable = 100;
    std::uint64_t weight = 1;
    for (const Input& input : predicate.inputs) {
      const Source& source = (*whole_.sources)[input.source];
      if (!source.isComputed()) weight += source.slice ? 1 : kSlicesInTable;
    }
    return weight;
  }

  /// False if the hierarchy is so deep that this would take quadratic time.
  bool findCodes() {
    constexpr std::size_t kMostPerConcept = 500;
    for (std::size_t p = 0; p < whole_.predicates.size(); ++p) {
      const auto found = clauses().ofPredicate.find(PredicateId(p));
      if (found == clauses().ofPredicate.end() || !hasData(whole_.predicates[p])) continue;
      givens_.push_back({found->second, {}, weightOf(whole_.predicates[p])});
      givers_.push_back(&whole_.predicates[p]);
    }
    description::Label label(plan_.rules);
    std::size_t total = 0;
    for (description::Gateways::Given& each : givens_) {
      label.reset({&each.given, 1});
      each.label = label.concepts();
      total += each.label.size();
      if (total > kMostPerConcept * clauses().concepts.size()) return false;
      MemberPlan::Code& code =
          codes_.emplace_back(MemberPlan::Code{.given = each.given, .fault = label.fault()});
      for (std::size_t k = 0; k < plan_.classes.size(); ++k) {
        if (label.has(plan_.classes[k].itself)) code.classes |= bit(k);
      }
    }
    return true;
  }

  void findDoubts() {
    const description::Gateways gateways(plan_.rules, givens_);
    const auto doubt = [&](Concept goal, MemberPlan::Classes settles) {
      const std::vector<bool> leads = gateways.to(goal);
      for (std::size_t g = 0; g < leads.size(); ++g)
        codes_[g].doubtful = codes_[g].doubtful || (leads[g] && (codes_[g].classes & settles) == 0);
    };
    doubt(plan_.rules.broken(), 0);
    for (std::size_t k = 0; k < plan_.classes.size(); ++k) {
      if (!readWhole_.contains(plan_.classes[k].itself)) continue;
      wanted_ |= bit(k);
      doubt(plan_.classes[k].itself, bit(k));
    }
    plan_.looksUp = !plan_.constants.empty() || !plan_.parameters.empty() ||
                    std::ranges::any_of(codes_, &MemberPlan::Code::doubtful);
  }

  void arrangeInputs() {
    std::map<std::pair<SourceId, unsigned>, MemberPlan::Table> tables;
    for (const bool leading : {true, false}) {
      for (std::size_t g = 0; g < codes_.size() && (leading || plan_.looksUp); ++g) {
        poll();
        const MemberPlan::Code& code = codes_[g];
        if (leading != (code.doubtful || (code.classes & wanted_) != 0)) continue;
        if (const std::shared_ptr<const Facts>& facts = givers_[g]->facts) {
          for (const Value value : facts->values) plan_.facts.emplace_back(value, code);
        }
        for (const Input& input : givers_[g]->inputs) {
          const std::optional<Source::Slice>& slice = (*whole_.sources)[input.source].slice;
          MemberPlan::Table& table =
              tables[{slice && slice->code ? slice->table : input.source, input.columns.at(0)}];
          table.column = input.columns[0];
          table.sources.push_back(input.source);
          table.codes.push_back(code);
          if (leading) ++table.leading;
        }
      }
    }
    for (auto& [name, table] : tables) plan_.tables.push_back(std::move(table));
  }

  const Theory& theory_;  // without its clauses
  const Program& whole_;
  MemberPlan plan_;
  Program rest_;
  boost::unordered_flat_map<PredicateId, PredicateId> images_;
  boost::unordered_flat_set<Concept> readWhole_;
  MemberPlan::Classes wanted_ = 0;  // the same
  // Three lists with one order.
  std::vector<description::Gateways::Given> givens_;
  std::vector<const Predicate*> givers_;
  std::vector<MemberPlan::Code> codes_;
};

}  // namespace

std::shared_ptr<const MemberPlan> separateMembers(Lowered& question, const Settings& settings) {
  if (settings.method != Method::Auto || settings.evaluator == Evaluator::Sql || !settings.passes.relevance ||
      !question.program.aggregates.empty() || !readsManyClasses(question.program))
    return nullptr;
  Problem problem{question.program, {question.query.value()}};
  Program& program = problem.program;
  applyPasses(Stage::Narrow, program, problem.goals, settings);
  dropUnfillable(program);
  keepRelevant(program, problem.goals);
  if (!readsManyClasses(program) || suitsOtherMethods(program) || !undecidedAxiomsOf(program).empty() ||
      std::ranges::any_of(program.rules, equates) || std::ranges::any_of(program.rules, &Rule::disjunctive))
    return nullptr;

  std::variant<Theory, std::string> recognized = description::recognize(problem);
  auto* theory = std::get_if<Theory>(&recognized);
  if (theory == nullptr || !keepsValuesApart(*theory)) return nullptr;
  std::optional<description::ClassRules> rules = description::ClassRules::of(std::move(theory->clauses));
  if (!rules) return nullptr;
  MemberPlanner planner(*theory, *std::move(rules));
  return planner.run() ? std::move(planner).finish(question) : nullptr;
}

}  // namespace ontology
