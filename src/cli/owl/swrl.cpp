#include "pg_ontology/cli/owl/swrl.hpp"

#include <algorithm>

#include "pg_ontology/cli/common/syntax.hpp"
#include "pg_ontology/cli/rdf/vocabulary.hpp"
#include "pg_ontology/language/limits.hpp"

namespace ontology::cli {
namespace {

using AtomKind = SwrlAtom::Kind;

constexpr std::string_view kBuiltIns = "http://www.w3.org/2003/11/swrlb#";

SwrlAtom readSwrlAtom(OwlReader& reader, const RdfNode& node) {
  const auto argument = [&](const char* which) { return &reader.get(node, which); };
  if (const RdfNode* builtIn = reader.find(node, "swrl:builtin"))
    return {AtomKind::BuiltIn, {}, {builtIn->text}, reader.list(*argument("swrl:arguments"))};
  if (const RdfNode* type = reader.find(node, "swrl:classPredicate"))
    return {AtomKind::Class, reader.classExpression(*type), {}, {argument("swrl:argument1")}};
  if (const RdfNode* range = reader.find(node, "swrl:dataRange"))
    return {AtomKind::Range, reader.filler(*range), {}, {argument("swrl:argument1")}};
  std::vector pair{argument("swrl:argument1"), argument("swrl:argument2")};
  if (const RdfNode* property = reader.find(node, "swrl:propertyPredicate"))
    return {AtomKind::Property, {}, reader.role(*property), pair};
  if (reader.hasType(node, "swrl:SameIndividualAtom")) return {AtomKind::Same, {}, {"sameAs"}, pair};
  if (reader.hasType(node, "swrl:DifferentIndividualsAtom"))
    return {AtomKind::Different, {}, {"differentFrom"}, pair};
  throw Inexpressible{"an atom of the rule is incomplete"};
}

class SwrlTranslation {
 public:
  SwrlTranslation(const SwrlRule& rule, const OwlContext& context, OwlRules& out)
      : rule_(rule), context_(context), out_(out) {}

  std::vector<std::pair<std::string, ast::Body>> run() && {
    for (const SwrlAtom& atom : rule_.body) match(atom);
    for (const SwrlAtom& atom : rule_.body)
      if (atom.kind == AtomKind::Same || atom.kind == AtomKind::Different) relate(atom);
    // Order comparisons match no invented value.
    for (const RdfNode* node : bound_)
      conditions_.push_back(conditionOf(term(*node), Comparison::LessOrEqual, term(*node)));
    std::ranges::sort(conditions_, {},
                      [](const ast::Condition& condition) { return condition.left.term.text; });
    compute();
    if (positive_.size() + conditions_.size() + 2 > limits::kBodyLength)
      throw Inexpressible{"the rule is too long"};
    if (!exact_) giveUp();
    if (exact_ && rule_.head.empty()) emit({});
    for (const SwrlAtom& atom : rule_.head)
      if (exact_) conclude(atom);
    return std::move(untyped_);
  }

 private:
  bool isVariable(const RdfNode* node) const { return rule_.variables.contains(node); }
  bool isKnown(const RdfNode* node) const { return !isVariable(node) || bound_.contains(node); }

  static description::Constant constantOf(const RdfNode& node) {
    OwlReader::member(node);
    return {node.text, node.datatype, node.language, node.isIri()};
  }

  ast::Term term(const RdfNode& node, const Role& valueOf = {}) {
    if (!isVariable(&node)) return out_.constant(valueOf, constantOf(node));
    return variableTerm("V" + std::to_string(numbers_.try_emplace(&node, numbers_.size() + 1).first->second));
  }

  void bind(const std::vector<const RdfNode*>& nodes) {
    for (const RdfNode* node : nodes)
      if (isVariable(node)) bound_.insert(node);
  }

  void match(const SwrlAtom& atom) {
    if (atom.kind == AtomKind::Class)
      positive_.push_back(
          out_.atomFor(atom.expression, term(*atom.arguments[0]), description::Side::Premise));
    if (atom.kind == AtomKind::Property) positive_.push_back(edge(atom, atom.role));
    if (atom.kind == AtomKind::Class || atom.kind == AtomKind::Property) bind(atom.arguments);
    if (atom.kind != AtomKind::Range || atom.expression.kind == ClassExpression::Kind::Thing) return;
    const auto source = std::ranges::find_if(rule_.body, [&](const SwrlAtom& other) {
      return other.kind == AtomKind::Property && other.arguments[1] == atom.arguments[0];
    });
    if (source == rule_.body.end() || atom.expression.kind != ClassExpression::Kind::Datatype ||
        out_.isOpaque({ClassExpression::Kind::AtMost, {atom.expression}, {}, source->role},
                      description::Side::Premise)) {
      exact_ = false;
    } else {
      positive_.push_back(edge(*source, out_.valuesIn(source->role, atom.expression)));
    }
  }

  ast::Atom edge(const SwrlAtom& atom, const Role& role) {
    const ast::Term from = term(*atom.arguments[0]);
    return role.atom(from, term(*atom.arguments[1], role));
  }

  // Where names may coincide, that two differ is a conclusion like any other, and no comparison tells it.
  void relate(const SwrlAtom& atom) {
    for (const RdfNode* node : atom.arguments)
      if (!isKnown(node)) positive_.push_back({kThing, {term(*node)}});
    bind(atom.arguments);
    if (atom.kind == AtomKind::Different && context_.names == Names::MayCoincide) exact_ = false;
    comparisons_.emplace_back(atom.kind == AtomKind::Same ? Comparison::Equal : Comparison::NotEqual, &atom);
  }

  /// One built-in may give the arguments of another, whichever is written first.
  void compute() {
    for (const auto& [comparison, atom] : comparisons_) compare(comparison, *atom);
    std::vector<const SwrlAtom*> open;
    for (const SwrlAtom& atom : rule_.body)
      if (atom.kind == AtomKind::BuiltIn) open.push_back(&atom);
    while (std::erase_if(open, [&](const SwrlAtom* atom) { return builtIn(*atom); }) > 0) {
    }
    exact_ &= open.empty();
  }

  void compare(Comparison comparison, const SwrlAtom& atom) {
    const ast::Term left = term(*atom.arguments[0]);
    conditions_.push_back(conditionOf(left, comparison, term(*atom.arguments[1])));
  }

  /// Returns whether the language has it, with the arguments that are known.
  bool builtIn(const SwrlAtom& atom) {
    static const std::map<std::string_view, Comparison> kComparisons = {
        {"equal", Comparison::Equal},         {"notEqual", Comparison::NotEqual},
        {"lessThan", Comparison::Less},       {"lessThanOrEqual", Comparison::LessOrEqual},
        {"greaterThan", Comparison::Greater}, {"greaterThanOrEqual", Comparison::GreaterOrEqual}};
    // With the number of operands, or 0 for any.
    static const std::map<std::string_view, std::pair<Operator, std::size_t>> kOperators = {
        {"add", {Operator::Add, 0}},
        {"subtract", {Operator::Subtract, 2}},
        {"multiply", {Operator::Multiply, 0}},
        {"divide", {Operator::Divide, 2}},
        {"unaryPlus", {Operator::Add, 1}},
        {"unaryMinus", {Operator::Subtract, 1}},
        {"stringConcat", {Operator::Concatenate, 0}}};
    const std::vector<const RdfNode*>& arguments = atom.arguments;
    std::string_view name = atom.role.name;
    if (!consume(name, kBuiltIns) || arguments.size() < 2 || arguments.size() >= limits::kNesting ||
        !std::ranges::all_of(arguments,
                             [&](const RdfNode* node) { return isVariable(node) || isComparable(*node); }) ||
        !std::all_of(arguments.begin() + 1, arguments.end(),
                     [&](const RdfNode* node) { return isKnown(node); }))
      return false;
    if (const auto comparison = kComparisons.find(name); comparison != kComparisons.end()) {
      if (arguments.size() != 2 || (comparison->second != Comparison::Equal && !isKnown(arguments[0])))
        return false;
      compare(comparison->second, atom);
    } else {
      const auto found = kOperators.find(name);
      if (found == kOperators.end()) return false;
      const auto [op, operands] = found->second;
      if (operands != 0 && operands != arguments.size() - 1) return false;
      const ast::Term result = term(*arguments[0]);
      ast::Expression value{term(*arguments[1])};
      if (arguments.size() == 2 && op != Operator::Multiply)
        value = {
            {},
            op,
            {{op == Operator::Concatenate ? textTerm("") : ast::Term{ast::Term::Kind::Number, "0"}}, value}};
      for (std::size_t i = 2; i < arguments.size(); ++i) value = {{}, op, {value, {term(*arguments[i])}}};
      conditions_.push_back({Comparison::Equal, {result}, std::move(value)});
    }
    bind({arguments[0]});
    return true;
  }

  /// A value that is stored as its spelling, such as a duration, would be compared by that.
  static bool isComparable(const RdfNode& node) {
    const Member member = OwlReader::member(node);
    return member.individual || member.literal.value.type != "text" ||
           member.literal.space.holdsOnly("xsd:string");
  }

  void conclude(const SwrlAtom& atom) {
    if (!std::ranges::all_of(atom.arguments, [&](const RdfNode* node) { return isKnown(node); }))
      throw Inexpressible{"a variable of its head is not in its body"};
    if (atom.kind == AtomKind::BuiltIn || atom.kind == AtomKind::Range) return giveUp();
    const ast::Term first = term(*atom.arguments[0]);
    if (atom.kind == AtomKind::Class)
      return emit({{out_.atomFor(atom.expression, first, description::Side::Conclusion)}});
    const RdfNode& object = *atom.arguments[1];
    if (atom.kind == AtomKind::Same) return emit({.equalities = {{first, term(object), true}}});
    if (atom.kind == AtomKind::Different) {
      const ast::Term x = variableTerm("X");
      out_.rules.push_back(ruleOf({}, {{description::kDifferent, {x, x}}}));
      return emit({{{description::kDifferent, {first, term(object)}}}});
    }
    std::vector head{edge(atom, atom.role)};
    if (object.isLiteral())
      out_.noteValue({ClassExpression::Kind::Some,
                      {{.kind = ClassExpression::Kind::OneOf, .members = {constantOf(object)}}},
                      {},
                      atom.role},
                     first, head);
    if (isVariable(&object)) untyped_.emplace_back(atom.role.name, ast::Body{positive_, {}, conditions_});
    emit({std::move(head)});
  }

  /// What is left of the body holds wherever all of it does.
  void giveUp() {
    emit({});
    out_.rules.back().body.positive.push_back(out_.undecided());
  }

  void emit(ast::Rule rule) {
    rule.body = {positive_, {}, conditions_};
    if (rule.head.empty() && positive_.empty()) rule.body.positive.push_back({kThing, {variableTerm("X")}});
    out_.rules.push_back(std::move(rule));
  }

  const SwrlRule& rule_;
  const OwlContext& context_;
  OwlRules& out_;
  std::vector<ast::Atom> positive_;
  std::vector<ast::Condition> conditions_;
  std::vector<std::pair<Comparison, const SwrlAtom*>> comparisons_;
  std::map<const RdfNode*, std::size_t> numbers_;
  std::set<const RdfNode*> bound_;
  bool exact_ = true;
  std::vector<std::pair<std::string, ast::Body>> untyped_;
};

}  // namespace

SwrlRule::SwrlRule(OwlReader& reader, const RdfNode& node) {
  for (const auto& [atoms, predicate] : {std::pair{&body, "swrl:body"}, std::pair{&head, "swrl:head"}}) {
    for (const RdfNode* item : reader.list(reader.get(node, predicate))) {
      for (const RdfNode* argument : atoms->emplace_back(readSwrlAtom(reader, *item)).arguments)
        if (reader.hasType(*argument, "swrl:Variable")) variables.insert(argument);
    }
  }
}

std::string SwrlRule::words() const {
  const auto written = [&](const std::vector<SwrlAtom>& atoms) {
    std::vector<std::string> texts;
    for (const SwrlAtom& atom : atoms) {
      std::vector<std::string> arguments;
      arguments.reserve(atom.arguments.size());
      for (const RdfNode* node : atom.arguments)
        arguments.push_back((variables.contains(node) ? "?" : "") + node->describe());
      texts.push_back((atom.role.name.empty() ? describe(atom.expression) : describe(atom.role)) + "(" +
                      joined(arguments, ", ") + ")");
    }
    return joined(texts, ", ");
  };
  return written(body) + " -> " + written(head);
}

std::vector<std::pair<std::string, ast::Body>> translateSwrl(const SwrlRule& rule, const OwlContext& context,
                                                             OwlRules& out) {
  return SwrlTranslation(rule, context, out).run();
}

}  // namespace ontology::cli
