#include "pg_ontology/description/roles.hpp"

#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>

#include "pg_ontology/base/supervision.hpp"

namespace ontology::description {
namespace {

template <class Visitor>
void forEachLetter(const RoleBox::Language& language, Visitor visit) {
  for (const auto* words : {&language.before, &language.words, &language.after}) {
    for (const Roles& word : *words) std::ranges::for_each(word, visit);
  }
}

}  // namespace

Role RoleBox::roleOf(PredicateId predicate) {
  if (const std::optional<Role> known = find(predicate)) return *known;
  const Role role = fresh();
  predicates_.back() = predicate;
  return roles_[predicate] = role;
}

Role RoleBox::fresh() {
  predicates_.emplace_back();
  supers_.resize(size() + 2);
  joins_.resize(size());
  return Role(size() - 2);
}

std::optional<Role> RoleBox::find(PredicateId predicate) const {
  const auto found = roles_.find(predicate);
  return found == roles_.end() ? std::nullopt : std::optional(found->second);
}

void RoleBox::include(Role sub, Role super) {
  supers_[sub].push_back(super);
  supers_[inverse(sub)].push_back(inverse(super));
}

void RoleBox::addChain(const Roles& links, Role super, OriginId origin) {
  chains_.push_back({links, super, origin});
  Roles backwards(links.size());
  std::transform(links.rbegin(), links.rend(), backwards.begin(), inverse);
  chains_.push_back({std::move(backwards), inverse(super), origin});
}

void RoleBox::addJoin(Role first, Role second, Role implied) {
  for (const auto& [one, other] : {std::pair(first, second), std::pair(second, first)}) {
    joins_[one].push_back({other, implied});
    joins_[inverse(one)].push_back({inverse(other), inverse(implied)});
  }
}

bool RoleBox::addToLanguage(const Chain& chain) {
  const auto isOwn = [&](Role role) { return equivalents_.of[role] == equivalents_.of[chain.super]; };
  Language& language = languages_[equivalents_.of[chain.super]];
  const Roles& links = chain.links;
  const auto own = std::ranges::count_if(links, isOwn);
  if (own == 0) {
    language.words.push_back(links);
  } else if (own == 2 && links.size() == 2) {
    language.transitive = true;
  } else if (own == 1 && isOwn(links.front())) {
    language.after.emplace_back(links.begin() + 1, links.end());
  } else if (own == 1 && isOwn(links.back())) {
    language.before.emplace_back(links.begin(), links.end() - 1);
  } else {
    return false;
  }
  return true;
}

std::optional<OriginId> RoleBox::findLanguages() {
  equivalents_ = stronglyConnected(supers_);
  const std::vector<std::uint32_t>& classOf = equivalents_.of;
  std::vector<std::uint32_t> implied;
  for (const Chain& chain : chains_) {
    poll();
    if (!addToLanguage(chain)) return chain.origin;
    implied.push_back(chain.super);
  }
  const std::vector<bool> complex = reachable(supers_, std::move(implied));
  boost::unordered_flat_set<std::pair<std::uint32_t, std::uint32_t>> included;
  for (std::size_t sub = 0; sub < size(); ++sub) {
    poll();
    for (const std::uint32_t super : supers_[sub]) {
      if (complex[sub] && classOf[sub] != classOf[super] &&
          included.emplace(classOf[sub], classOf[super]).second)
        languages_[classOf[super]].words.push_back({Role(sub)});
    }
  }
  Graph mentions(equivalents_.cyclic.size());
  for (const auto& entry : languages_)
    forEachLetter(entry.second, [&](Role letter) { mentions[entry.first].push_back(classOf[letter]); });
  const Components cycles = stronglyConnected(mentions);
  const auto irregular = std::ranges::find_if(
      chains_, [&](const Chain& chain) { return cycles.cyclic[cycles.of[classOf[chain.super]]]; });
  return irregular == chains_.end() ? std::nullopt : std::optional(irregular->origin);
}

const RoleBox::Language* RoleBox::languageOf(Role role) const {
  if (role >= equivalents_.of.size()) return nullptr;
  const auto found = languages_.find(equivalents_.of[role]);
  return found == languages_.end() ? nullptr : &found->second;
}

std::vector<bool> RoleBox::lettersOf(Role role) const {
  std::vector<bool> letters(size());
  for (Roles pending{role}; !pending.empty();) {
    poll();
    const Role next = pending.back();
    pending.pop_back();
    if (letters[next]) continue;
    letters[next] = true;
    if (const Language* language = languageOf(next))
      forEachLetter(*language, [&](Role letter) { pending.push_back(letter); });
  }
  return letters;
}

Roles RoleBox::closureOf(Roles roles) const {
  boost::unordered_flat_set<Role> has;
  while (!roles.empty()) {
    poll();
    const Role next = roles.back();
    roles.pop_back();
    if (!has.insert(next).second) continue;
    for (const std::uint32_t super : supers_[next]) roles.emplace_back(super);
    for (const auto& [other, implied] : joins_[next]) {
      if (has.contains(other)) roles.push_back(implied);
    }
  }
  roles.assign(has.begin(), has.end());
  std::sort(roles.begin(), roles.end());
  return roles;
}

}  // namespace ontology::description
