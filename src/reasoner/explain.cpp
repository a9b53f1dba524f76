#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <map>

#include "pg_ontology/base/supervision.hpp"
#include "pg_ontology/engine/calculator.hpp"
#include "pg_ontology/language/printer.hpp"
#include "pg_ontology/reasoner/calls.hpp"
#include "pg_ontology/reasoner/explanation.hpp"

namespace ontology {
namespace {

/// A plan needs no more of a search than to see it start.
constexpr std::uint64_t kDrySearchLimit = 10'000;

std::string counted(std::uint64_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string inMilliseconds(double milliseconds) {
  std::array<char, 32> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), milliseconds, std::chars_format::fixed, 3).ptr;
  return std::string(digits.data(), end) + " ms";
}

/// A method may evaluate a program several times, so equal entries of the trace are added up.
class TraceReport {
 public:
  TraceReport(const Trace& trace, const Program& program) : trace_(trace), program_(program) {}

  std::vector<std::string> lines() && {
    for (const std::string& method : trace_.methods) {
      if (std::ranges::count(lines_, "Method: " + method) == 0) addMethod(method);
    }
    for (const Trace::Node& node : trace_.root.children) addNode(node, "Plan: ", "  ");
    addSources();
    addRules();
    return std::move(lines_);
  }

 private:
  /// Its first line is a sentence, and any others are SQL.
  void addMethod(const std::string& method) {
    for (std::size_t begin = 0; begin < method.size();) {
      const std::size_t end = std::min(method.find('\n', begin), method.size());
      lines_.push_back((begin == 0 ? "Method: " : "  ") + method.substr(begin, end - begin));
      begin = end + 1;
    }
  }

  void addNode(const Trace::Node& node, const std::string& lead, const std::string& indent) {
    poll();
    lines_.push_back(lead + node.name + (node.strategy.empty() ? "" : ", by " + node.strategy) +
                     outcomeOf(node));
    for (const auto& [strategy, reason] : node.passedOver)
      lines_.push_back(indent + "Passed over " + strategy + ": " + reason);
    for (const Trace::Node& child : node.children) addNode(child, indent + "-> ", indent + "     ");
  }

  std::string outcomeOf(const Trace::Node& node) const {
    if (trace_.dry) return "";
    if (node.runs == 0) return "  (never run)";
    return "  (" + (node.runs > 1 ? counted(node.runs, "run") + ", " : "") +
           (node.undecided ? "undecided" : counted(node.rows, "row")) + ", " +
           inMilliseconds(node.milliseconds) + ")";
  }

  void addSources() {
    std::map<std::pair<SourceId, std::vector<unsigned>>, Trace::SourceRead> totals;
    for (const Trace::SourceRead& read : trace_.sources) {
      if (read.source >= program_.sources->size()) continue;  // the plan has computed it
      Trace::SourceRead& total = totals[{read.source, read.columns}];
      total = {read.source, read.columns, total.rows + read.rows, total.lookups + read.lookups,
               total.scanned || read.scanned};
    }
    for (const auto& entry : totals) addSource(entry.second);
  }

  void addSource(const Trace::SourceRead& read) {
    const Source& source = (*program_.sources)[read.source];
    std::string columns;
    for (const unsigned column : read.columns)
      columns += (columns.empty() ? "" : ", ") + source.columns[column].name;
    std::string how = read.scanned ? "scan" : "lookup by key";
    if (!trace_.dry) {
      if (!read.scanned) how = read.lookups == 0 ? "not needed" : "lookup of " + counted(read.lookups, "key");
      how += ", " + counted(read.rows, "row");
    }
    lines_.push_back("Source: " + source.relation + " (" + columns + ") as " +
                     printPredicate(source.predicate) + ": " + how);
  }

  void addRules() {
    std::map<OriginId, std::vector<Trace::RuleRun>> byStatement;
    for (const Trace::RuleRun& run : trace_.rules) {
      poll();
      std::vector<Trace::RuleRun>& runs = byStatement[run.origin];
      auto same = std::ranges::find(runs, run.rule, &Trace::RuleRun::rule);
      if (same == runs.end()) same = runs.insert(same, {run.origin, run.rule});
      same->rows += run.rows;
      same->rounds += run.rounds;
      same->milliseconds += run.milliseconds;
    }
    for (const auto& [origin, runs] : byStatement) {
      lines_.push_back("Statement: " + program_.describe(origin));
      for (const Trace::RuleRun& run : runs) {
        poll();
        lines_.push_back("  Join: " + run.rule);
        if (trace_.dry) continue;
        lines_.back() += "  (" + counted(run.rows, "row") + ", " + counted(run.rounds, "round") + ", " +
                         inMilliseconds(run.milliseconds) + ")";
      }
    }
  }

  const Trace& trace_;
  const Program& program_;
  std::vector<std::string> lines_;
};

/// The sources seem empty, so a failure that their rows could avert says nothing of the real call.
std::string planDry(Call call, const Question& question) {
  std::string summary = "Not run: no source was read, and the data may change a lookup or a join order.";
  call.settings.searchLimit = std::min(call.settings.searchLimit, kDrySearchLimit);
  try {
    answer(call, question);
  } catch (const Error& error) {
    switch (error.code()) {
      case ErrorCode::NoModel:
        break;
      case ErrorCode::LimitExceeded:
        call.trace->methods.push_back(
            "The call may reach a limit. Without the sources, a short search ends with: " +
            std::string(error.what()) + ".");
        break;
      default:
        if (!isArithmeticFailure(error) || error.code() == ErrorCode::Clash) throw;
        return summary + " Without the sources, planning stopped at: " + error.what() + ".";
    }
  }
  return summary;
}

std::string runTimed(const Call& call, const Question& question) {
  const auto start = std::chrono::steady_clock::now();
  const Tables result = answer(call, question);
  const std::size_t answers = result.answerCount();
  const std::chrono::duration<double, std::milli> elapsed = std::chrono::steady_clock::now() - start;
  return "Result: " + counted(answers, "answer") + " in " + inMilliseconds(elapsed.count());
}

}  // namespace

Explanation explain(const Call& call, const Question& question, Run run) {
  Dictionary dictionary;
  const Program program = lowerCall(call, question, dictionary).program;
  Trace trace{.dry = run == Run::No};
  const Call traced{call.ontology, call.database, call.settings, &trace, call.sql};
  std::string summary = trace.dry ? planDry(traced, question) : runTimed(traced, question);
  std::vector<std::string> lines = TraceReport(trace, program).lines();
  lines.push_back(std::move(summary));
  return {std::move(lines), std::move(trace)};
}

}  // namespace ontology
