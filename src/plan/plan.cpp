#include "pg_ontology/plan/plan.hpp"

#include <algorithm>

#include "pg_ontology/base/overloaded.hpp"

namespace ontology {
namespace {

std::string nameOf(const Plan& plan) {
  return std::visit<std::string>(
      Overloaded{[](const node::Chase& chase) {
                   return std::ranges::any_of(chase.task.program.rules, invents) ? "Chase" : "Fixpoint";
                 },
                 [](const node::Summaries&) { return "Summaries"; },
                 [](const node::Parsimonious&) { return "Parsimonious"; },
                 [](const node::Bounds&) { return "Bounds"; },
                 [](const node::Stable& stable) {
                   return stable.grounding.way == stable::GroundingPlan::Way::Game ? "Game" : "Stable";
                 },
                 [](const node::Types&) { return "Types"; }, [](const node::Sql&) { return "Sql"; },
                 [](const node::Evaluate&) { return "Evaluate"; }, [](const node::Merge&) { return "Merge"; },
                 [](const node::Marks&) { return "Marks"; }, [](const node::Sequence&) { return "Sequence"; },
                 [](const node::Names&) { return "Names"; }, [](const node::Triggers&) { return "Triggers"; },
                 [](const node::FirstOf&) { return "FirstOf"; }, [](const node::Replan&) { return "Replan"; },
                 [](const node::Members&) { return "Members"; },
                 [](const node::Aggregates&) { return "Aggregates"; },
                 [](const node::Recursion&) { return "Recursion"; },
                 [](const node::Refuse&) { return "Refuse"; }},
      plan.node);
}

template <class Node>
const Program* programReadBy(const Node& node) {
  if constexpr (requires { node.task; }) {
    return &node.task.program;
  } else if constexpr (requires { node.bags; }) {
    return &node.bags.program;
  } else if constexpr (requires { node.request; }) {
    return &node.request.problem.program;
  }
  return nullptr;
}

}  // namespace

std::vector<const Plan*> childrenOf(const Plan& plan) {
  std::vector<const Plan*> children;
  if (const auto* stable = std::get_if<node::Stable>(&plan.node))
    children = {stable->settled.get(), stable->unchecked.get()};
  if (const auto* triggers = std::get_if<node::Triggers>(&plan.node)) children = {triggers->strict.get()};
  if (const auto* members = std::get_if<node::Members>(&plan.node)) children = {members->rest.get()};
  if (const auto* recursion = std::get_if<node::Recursion>(&plan.node))
    children = {recursion->below.get(), recursion->rest.get()};
  if (const auto* aggregates = std::get_if<node::Aggregates>(&plan.node)) {
    for (const Subplan& below : aggregates->below) children.push_back(below.get());
    children.push_back(aggregates->rest.get());
  }
  if (const auto* sequence = std::get_if<node::Sequence>(&plan.node))
    for (const node::Sequence::Step& step : sequence->steps) children.push_back(step.plan.get());
  if (const auto* first = std::get_if<node::FirstOf>(&plan.node))
    for (const Subplan& alternative : first->alternatives) children.push_back(alternative.get());
  if (const auto* evaluate = std::get_if<node::Evaluate>(&plan.node))
    children = {evaluate->engine.get(), evaluate->sql.get()};
  std::erase(children, nullptr);
  return children;
}

std::vector<Input> inputsOf(const Plan& plan) {
  std::vector<Input> inputs;
  if (const Program* program = std::visit([](const auto& node) { return programReadBy(node); }, plan.node)) {
    for (const Predicate& predicate : program->predicates)
      inputs.insert(inputs.end(), predicate.inputs.begin(), predicate.inputs.end());
  }
  return inputs;
}

Trace::Node outlineOf(const Plan& plan) {
  Trace::Node outline{nameOf(plan), plan.strategy, plan.passedOver};
  for (const Plan* child : childrenOf(plan)) outline.children.push_back(outlineOf(*child));
  return outline;
}

}  // namespace ontology
