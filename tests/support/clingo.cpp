#include "support/clingo.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <memory>
#include <optional>
#include <set>
#include <sstream>
#include <stdexcept>

#include "support/clingo_text.hpp"

namespace ontology::test {
namespace {

using ShownModels = std::vector<std::vector<std::string>>;

/// What clingo prints, or nothing if it ran out of time or memory.
std::optional<std::string> runClingo(const std::string& input, const std::string& arguments,
                                     const ClingoOptions& options) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::tmpfile(), close);
  if (!file || std::fputs(input.c_str(), file.get()) < 0 || std::fflush(file.get()) != 0)
    throw std::runtime_error("cannot write a temporary file");
  const std::string command = "ulimit -t " + std::to_string(options.maxSeconds) +
                              "; ulimit -v 1000000; exec clingo -V0 --warn=none " + arguments + " </dev/fd/" +
                              std::to_string(fileno(file.get())) + " 2>&1";
  std::FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) throw std::runtime_error("cannot start clingo");
  std::string output;
  char block[4096];
  while (const std::size_t bytes = std::fread(block, 1, sizeof block, pipe)) output.append(block, bytes);
  const int status = pclose(pipe);
  if (!WIFEXITED(status) || output.find("bad_alloc") != std::string::npos) return std::nullopt;
  const int code = WEXITSTATUS(status);
  if (code >= 65) throw std::runtime_error("clingo (Debian package gringo) failed: " + output + "\n" + input);
  return code % 10 == 0 ? std::optional(output) : std::nullopt;
}

/// Turns `row("p",1,"a") row("q") model` into "p|1|a" and "q".
std::vector<std::string> readShownRows(std::string_view line) {
  std::set<std::string> rows;
  std::string row;
  bool inText = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    if (c == '"') {
      inText = !inText;
    } else if (inText && c == '\\') {
      ++i;
      row += line[i] == 'n' ? '\n' : line[i];
    } else if (inText || (c != '(' && c != ')')) {
      row += !inText && c == ',' ? '|' : c;
    } else if (c == '(') {
      row.clear();
    } else {
      rows.insert(row);
    }
  }
  return {rows.begin(), rows.end()};
}

std::optional<ShownModels> solveWithClingo(const std::string& input, const std::string& arguments,
                                           const ClingoOptions& options) {
  // The atom `shown_model` marks the lines that are models.
  const std::optional<std::string> output =
      runClingo(input + "shown_model. #show shown_model/0.\n", arguments, options);
  if (!output) return std::nullopt;
  ShownModels models;
  std::istringstream lines(*output);
  for (std::string line; std::getline(lines, line);) {
    if (line.find("shown_model") != std::string::npos) models.push_back(readShownRows(line));
  }
  return models;
}

/// Asks the grounder, and without the constraints: a model that the cut has spoiled may be no model at all.
bool cutsNothing(const ClingoText& text, const ClingoOptions& options) {
  if (text.cuts.empty()) return true;
  const std::optional<std::string> ground = runClingo(text.rules + text.cuts, "--text", options);
  return ground && ("\n" + *ground).find("\ncut") == std::string::npos;
}

}  // namespace

ClingoResult clingo(std::string_view program, std::string_view query, const ClingoOptions& options) {
  const ClingoText text = toClingo(plainRules(program, query), options);
  ClingoResult result;
  for (const bool certain : {true, false}) {
    const std::optional<ShownModels> models =
        solveWithClingo(text.rules + text.constraints + text.answers,
                        std::string("0 --quiet=1 --enum-mode=") + (certain ? "cautious" : "brave"), options);
    if (!models) return {};
    result.consistent = !models->empty();
    if (!result.consistent || text.answers.empty()) break;
    for (const std::string& row : models->back())
      (certain ? result.certain : result.possible).push_back(row.substr(row.empty() ? 0 : 1));
  }
  result.solved = true;
  result.finished = cutsNothing(text, options);
  return result;
}

ClingoModels clingoModels(std::string_view program, const ClingoOptions& options, std::size_t maxModels) {
  const ClingoText text = toClingo(plainRules(program, {}), options);
  const std::optional<ShownModels> models = solveWithClingo(
      text.rules + text.constraints + text.facts, std::to_string(maxModels + 1) + " --project", options);
  if (!models || models->size() > maxModels) return {};
  const std::set<std::vector<std::string>> distinct(models->begin(), models->end());
  return {{true, cutsNothing(text, options), !distinct.empty()}, {distinct.begin(), distinct.end()}};
}

ClingoModels clingoOwnModels(const std::string& program, const ClingoOptions& options) {
  const std::optional<ShownModels> models = solveWithClingo(program, "0", options);
  if (!models) return {};
  const std::set<std::vector<std::string>> distinct(models->begin(), models->end());
  return {{true, true, !distinct.empty()}, {distinct.begin(), distinct.end()}};
}

}  // namespace ontology::test
