#include "pg_ontology/postgres/statement.hpp"

#include <algorithm>
#include <list>
#include <unordered_map>
#include <utility>

#include "pg_ontology/postgres/qualified_names.hpp"
#include "pg_ontology/postgres/snapshot.hpp"
#include "pg_ontology/postgres/text.hpp"

extern "C" {
#include "executor/executor.h"
#include "jit/jit.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/plancat.h"
#include "parser/parse_param.h"
#include "tcop/tcopprot.h"
#include "utils/plancache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
}

namespace ontology::postgres {
namespace {

/// Drops the query that was used longest ago. One that is running lives on through its shared_ptr.
class QueryCache {
 public:
  std::shared_ptr<const PreparedQuery> find(const std::string& key) {
    const auto found = byKey_.find(key);
    if (found == byKey_.end()) return nullptr;
    recent_.splice(recent_.begin(), recent_, found->second);
    return found->second->second;
  }

  void add(std::string key, std::shared_ptr<const PreparedQuery> query) {
    if (byKey_.contains(key)) return;
    recent_.emplace_front(std::move(key), std::move(query));
    byKey_.emplace(recent_.front().first, recent_.begin());
    if (recent_.size() > kCapacity) {
      byKey_.erase(recent_.back().first);
      recent_.pop_back();
    }
  }

 private:
  static constexpr std::size_t kCapacity = 4096;
  using Entries = std::list<std::pair<std::string, std::shared_ptr<const PreparedQuery>>>;

  Entries recent_;
  std::unordered_map<std::string_view, Entries::iterator> byKey_;
};

struct Receiver {
  DestReceiver base;  // first: the executor knows only this part
  const PreparedQuery::RowHandler* handler;
  Scratch* scratch;
  std::exception_ptr* thrown;
};

bool receiveRow(TupleTableSlot* slot, DestReceiver* self) {
  const auto& receiver = *reinterpret_cast<Receiver*>(self);
  slot_getallattrs(slot);
  bool more = false;
  calledBack(*receiver.thrown, [&] {
    const Scratch::Use use(*receiver.scratch);
    more = (*receiver.handler)(slot->tts_values, slot->tts_isnull);
  });
  return more;
}

constexpr DestReceiver kRowReceiver{receiveRow, [](DestReceiver*, int, TupleDesc) {}, [](DestReceiver*) {},
                                    [](DestReceiver*) {}, DestNone};

ParamListInfo bindParameters(const CachedPlanSource& source, std::span<const Datum> parameters) {
  if (parameters.empty()) return nullptr;
  ParamListInfo list = makeParamList(static_cast<int>(parameters.size()));
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    list->params[i] = {parameters[i], false, PARAM_FLAG_CONST, source.param_types[i]};
  }
  return list;
}

void checkResolution(const CachedPlanSource& source, const PreparedQuery::Expected& expected) {
  bool same = list_member_oid(source.relationOids, expected.relation);
  for (std::size_t i = 0; i < expected.types.size() && same; ++i) {
    const Oid type = TupleDescAttr(source.resultDesc, i)->atttypid;
    same = type == expected.types[i] || getBaseType(type) == expected.types[i];
  }
  if (!same) {
    ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE), errmsg("a source was renamed during the call"),
            errhint("Try again."));
  }
}

/// Changes a planner setting for a while, without the cost of the GUC machinery.
template <class T>
class Overridden {
 public:
  Overridden(T& setting, T value) : setting_(setting), before_(std::exchange(setting, value)) {}
  ~Overridden() { setting_ = before_; }
  Overridden(const Overridden&) = delete;
  Overridden& operator=(const Overridden&) = delete;

 private:
  T& setting_;
  T before_;
};

bool doubtingConstraints = false;
get_relation_info_hook_type nextRelationInfoHook = nullptr;

/// From a unique index the planner concludes that a join may stop at its first match, and from NOT NULL that
/// it may drop a test for NULL.
void doubtConstraints(PlannerInfo* root, Oid relation, bool parent, RelOptInfo* info) {
  if (nextRelationInfoHook != nullptr) nextRelationInfoHook(root, relation, parent, info);
  if (!doubtingConstraints) return;
  compat::forgetNotNull(info);
  for (int i = 0; i < list_length(info->indexlist); ++i) {
    auto* index = static_cast<IndexOptInfo*>(list_nth(info->indexlist, i));
    HeapTuple declaration = index->unique ? SearchSysCache1(INDEXRELID, index->indexoid) : nullptr;
    if (declaration == nullptr) continue;
    index->unique = wasValidatedFor(declaration, GetActiveSnapshot());
    ReleaseSysCache(declaration);
  }
}

template <class Plan>
auto withOwnPlanning(Planning planning, Plan plan) {
  const Overridden doubting(doubtingConstraints, true);
  // A CHECK may be newer than the snapshot, and a foreign table does not enforce its own.
  const Overridden<int> noExclusion(constraint_exclusion, CONSTRAINT_EXCLUSION_OFF);
  // Compiling costs a scan or a round more than it saves, and cannot be cancelled.
  const Overridden noJit(jit_enabled, false);
  const Overridden noSeqScan(enable_seqscan, enable_seqscan && planning != Planning::OnceForIndex);
  return pg(plan);
}

CachedPlan* acquirePlan(CachedPlanSource* source, ParamListInfo parameters, Planning planning) {
  return withOwnPlanning(planning,
                         [&] { return GetCachedPlan(source, parameters, CurrentResourceOwner, nullptr); });
}

void setUpParser(ParseState* state, void* parameterTypes) {
  resolveGeneratedOperators(state);
  if (const auto* types = static_cast<const std::vector<Oid>*>(parameterTypes))
    setup_parse_fixed_parameters(state, types->data(), static_cast<int>(types->size()));
}

/// Also keeps the position of an error from being taken for one in the user's statement.
void blameGeneratedText(void* sql) {
  const int position = geterrposition();
  if (position == 0) {
    errcontext("SQL statement \"%s\"", static_cast<const char*>(sql));
    return;
  }
  errposition(0);
  internalerrposition(position);
  internalerrquery(static_cast<const char*>(sql));
}

/// Runs `body`, whose errors then show the statement.
template <class Body>
auto blaming(char* sql, Body body) {
  ErrorContextCallback context{error_context_stack, blameGeneratedText, sql};
  error_context_stack = &context;
  const auto result = body();
  error_context_stack = context.previous;
  return result;
}

List* analyzeGenerated(RawStmt* statement, char* sql, std::vector<Oid>* parameterTypes,
                       QueryEnvironment* environment) {
  return blaming(sql, [&] {
    return pg_analyze_and_rewrite_withcb(statement, sql, setUpParser, parameterTypes, environment);
  });
}

/// Adds the rows that a node has read or thrown away, and as many as it costs to start a scan.
bool addEffort(PlanState* node, void* total) {
  constexpr double kRowsToStartScan = 30;
  const Instrumentation& counted = *node->instrument;
  double& effort = *static_cast<double*>(total);
  effort += counted.nfiltered1 + counted.nfiltered2;
  const auto hasChild = compat::asWalker(+[](PlanState* /*child*/, void* /*state*/) { return true; });
  if (!planstate_tree_walker(node, hasChild, nullptr))
    effort += kRowsToStartScan + counted.ntuples + counted.tuplecount;
  return planstate_tree_walker(node, compat::asWalker(addEffort), total);
}

/// Returns the effort that gave no result, if there are parameters.
double execute(PlannedStmt* plan, const char* sql, DestReceiver* receiver, ParamListInfo parameters,
               QueryEnvironment* environment) {
  // A copy, since a volatile function in a view advances the active snapshot's command counter.
  PushCopiedSnapshot(GetActiveSnapshot());
  QueryDesc* query = CreateQueryDesc(plan, pstrdup(sql), GetActiveSnapshot(), InvalidSnapshot, receiver,
                                     parameters, environment, parameters != nullptr ? INSTRUMENT_ROWS : 0);
  ExecutorStart(query, 0);
  compat::runToCompletion(query);
  ExecutorFinish(query);
  double wasted = 0;
  if (parameters != nullptr) {
    addEffort(query->planstate, &wasted);
    wasted -= static_cast<double>(query->estate->es_processed);
  }
  ExecutorEnd(query);
  FreeQueryDesc(query);
  PopActiveSnapshot();
  return std::max(wasted, 0.0);
}

}  // namespace

void installConstraintDoubt() {
  nextRelationInfoHook = std::exchange(get_relation_info_hook, doubtConstraints);
}

std::shared_ptr<const PreparedQuery> PreparedQuery::of(const std::string& sql,
                                                       std::span<const Oid> parameterTypes,
                                                       Planning planning) {
  static auto& cache = *new QueryCache;  // never destroyed: at exit the server is past freeing plans
  std::string key = sql + '\0' + static_cast<char>(planning);
  key.append(reinterpret_cast<const char*>(parameterTypes.data()), parameterTypes.size_bytes());
  auto query = cache.find(key);
  if (query == nullptr) {
    query = std::make_shared<const PreparedQuery>(sql, parameterTypes, planning);
    cache.add(std::move(key), query);
  }
  return query;
}

PreparedQuery::PreparedQuery(const std::string& sql, std::span<const Oid> parameterTypes, Planning planning)
    : parameterTypes_(parameterTypes.begin(), parameterTypes.end()), planning_(planning) {
  char* text = toServer(sql);
  pg([&] {
    RawStmt* statement = parseGenerated(text);
    source_ = CreateCachedPlan(statement, text, CMDTAG_SELECT);
    CompleteCachedPlan(
        source_, analyzeGenerated(statement, text, &parameterTypes_, nullptr), nullptr,
        parameterTypes_.data(), static_cast<int>(parameterTypes_.size()), setUpParser, &parameterTypes_,
        planning == Planning::EachTime ? CURSOR_OPT_CUSTOM_PLAN : CURSOR_OPT_GENERIC_PLAN, false);
    SaveCachedPlan(source_);
  });
}

PreparedQuery::~PreparedQuery() {
  DropCachedPlan(source_);
}

double PreparedQuery::run(std::span<const Datum> parameters, const RowHandler& handler,
                          const Expected* expected) const {
  ParamListInfo bound = pg([&] { return bindParameters(*source_, parameters); });
  CachedPlan* plan = acquirePlan(source_, bound, planning_);
  Scratch scratch;
  std::exception_ptr thrown;
  Receiver receiver{kRowReceiver, &handler, &scratch, &thrown};
  const double wasted = pg([&] {
    if (expected != nullptr) checkResolution(*source_, *expected);
    return execute(linitial_node(PlannedStmt, plan->stmt_list), source_->query_string, &receiver.base, bound,
                   nullptr);
  });
  pg([&] { ReleaseCachedPlan(plan, CurrentResourceOwner); });
  if (thrown) std::rethrow_exception(thrown);
  return wasted;
}

PreparedQuery::Estimate PreparedQuery::estimate(std::span<const Datum> parameters) const {
  CachedPlan* plan =
      acquirePlan(source_, pg([&] { return bindParameters(*source_, parameters); }), planning_);
  return pg([&] {
    const ::Plan* top = linitial_node(PlannedStmt, plan->stmt_list)->planTree;
    const Estimate estimate{top->plan_rows, top->total_cost};
    ReleaseCachedPlan(plan, CurrentResourceOwner);
    return estimate;
  });
}

void selectInto(const std::string& sql, QueryEnvironment* environment, DestReceiver* receiver) {
  char* text = toServer(sql);
  PlannedStmt* plan = withOwnPlanning(Planning::EachTime, [&] {
    const List* queries = analyzeGenerated(parseGenerated(text), text, nullptr, environment);
    return pg_plan_query(static_cast<::Query*>(linitial(queries)), text, CURSOR_OPT_PARALLEL_OK, nullptr);
  });
  pg([&] { blaming(text, [&] { return execute(plan, text, receiver, nullptr, environment); }); });
}

}  // namespace ontology::postgres
