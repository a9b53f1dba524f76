#include "pg_ontology/language/class_expression.hpp"

#include <algorithm>
#include <boost/algorithm/string/join.hpp>

#include "pg_ontology/base/supervision.hpp"

namespace ontology::description {

std::vector<const ClassExpression*> ClassExpression::conjuncts() const {
  poll();
  if (kind != Kind::And) return {this};
  std::vector<const ClassExpression*> all;
  for (const ClassExpression& part : parts) std::ranges::copy(part.conjuncts(), std::back_inserter(all));
  return all;
}

std::string Spelling::operator()(const ClassExpression& expression) const {
  using enum ClassExpression::Kind;
  using boost::algorithm::join;
  poll();
  std::vector<std::string> parts;
  for (const ClassExpression& part : expression.parts)
    parts.push_back(part.parts.empty() && part.kind != Self ? (*this)(part) : "(" + (*this)(part) + ")");
  for (const Constant& constant : expression.members) parts.push_back(member(constant));
  if (sortsOperands) std::ranges::sort(parts);
  const ClassExpression::Kind kind = expression.kind;
  if (kind == And || kind == Or) return shorten(join(parts, kind == And ? " and " : " or "));
  if (kind == Complement || kind == Unless) return shorten("not " + parts[0]);
  if (kind == OneOf) return shorten("{" + join(parts, ", ") + "}");
  if (expression.name.empty() && (kind == Thing || kind == Nothing))
    return kind == Thing ? "Thing" : "Nothing";
  if (kind == Named || kind == Thing || kind == Nothing || kind == Datatype)
    return shorten((*this)(Role{expression.name, expression.role.inverse}));
  const std::string role = (*this)(expression.role);
  if (kind == Self) return shorten(role + " Self");
  if (kind == Some || kind == Only) return shorten(role + (kind == Some ? " some " : " only ") + parts[0]);
  return shorten(role + (kind == AtLeast ? " min " : " max ") + std::to_string(expression.count) + " " +
                 parts[0]);
}

}  // namespace ontology::description
