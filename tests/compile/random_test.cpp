// Each rewriting against the engine, on random programs whose facts are moved to tables.
#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <sstream>

#include "pg_ontology/language/parser.hpp"
#include "pg_ontology/reasoner/rewriting.hpp"
#include "support/fixture.hpp"
#include "support/random_program.hpp"

namespace ontology::test {
namespace {

using Cells = std::vector<MemoryDatabase::Cell>;

/// A random program with most of its facts in tables, some of their values NULL, and further rows for later.
struct Sample {
  Sample(unsigned seed, const ProgramKnobs& knobs) : integers(knobs.arithmetic) {
    RandomProgram program(seed, knobs);
    for (unsigned i = 0; i < 2; ++i) {
      queries.push_back(program.query({.negation = knobs.negation != Negation::None,
                                       .comparisons = knobs.comparisons,
                                       .paths = seed % 7 == 0}));
    }
    std::mt19937 random(seed);
    std::istringstream lines(program.text());
    for (std::string line; std::getline(lines, line);) {
      const ast::Rule rule = std::get<ast::Rule>(parse(line).at(0).content);
      const bool isFact = line.find_first_of(":!") == std::string::npos && rule.head.size() == 1;
      if (!isFact || rule.head[0].terms.empty() || random() % 8 == 0) {
        rules += line + "\n";
        continue;
      }
      Cells now;
      Cells later;
      for (const ast::Term& term : rule.head[0].terms) {
        const std::string other = (integers ? "" : "c") + std::to_string(random() % knobs.constants);
        now.push_back(random() % 10 == 0 ? std::nullopt : std::optional(term.text));
        later.push_back(random() % 4 == 0 ? std::nullopt
                                          : std::optional(random() % 2 == 0 ? other : term.text));
      }
      rows[rule.head[0].predicate].push_back(now);
      moreRows[rule.head[0].predicate].push_back(later);
    }
  }

  void bindTo(Fixture& fixture) const {
    for (const auto& [predicate, cells] : rows)
      fixture.database.add(
          {predicate, std::vector(cells[0].size(), integers ? Type::integer() : Type::text()), cells});
  }

  void changeDataOf(Fixture& fixture) const {
    std::size_t source = 0;
    for (const auto& entry : moreRows) {
      for (const Cells& row : entry.second) fixture.database.insert(SourceId(source), row);
      ++source;
    }
  }

  bool integers;
  std::string rules;
  Strings queries;
  std::map<std::string, std::vector<Cells>> rows;
  std::map<std::string, std::vector<Cells>> moreRows;
};

ProgramKnobs knobsFor(unsigned seed) {
  constexpr std::array kShapes{RuleShape::Datalog, RuleShape::Acyclic,         RuleShape::Linear,
                               RuleShape::Guarded, RuleShape::FrontierGuarded, RuleShape::Unrestricted};
  const unsigned variant = seed / kShapes.size();
  return {.shape = kShapes[seed % kShapes.size()],
          .negation = variant % 3 == 1 ? Negation::Stratified : Negation::None,
          .rules = 6 + variant % 4,
          .comparisons = variant % 4 == 1,
          .arithmetic = variant % 5 == 2,
          .constraints = variant % 7 == 3 ? 1U : 0U};
}

/// Returns whether there is a rewriting.
bool checkRewriting(const Sample& sample, const std::string& query, RewriteTarget target) {
  Fixture original(sample.rules);
  Fixture bare;
  sample.bindTo(original);
  sample.bindTo(bare);
  std::string text;
  const std::string state = sqlstateOf([&] { text = rewrite(original.call(), {query}, target); });
  if (!state.empty()) {
    EXPECT_TRUE(state == "0A000" || state == "54000") << state;
    return false;
  }
  SCOPED_TRACE("rewritten:\n" + text);
  for (const ast::Statement& statement : parse(text)) {
    const auto* rule = std::get_if<ast::Rule>(&statement.content);
    EXPECT_TRUE(target == RewriteTarget::Datalog || rule == nullptr || rule->head.empty() ||
                rule->body.positive.empty());
  }
  EXPECT_EQ(text.find("(!"), std::string::npos);
  for (int version = 0; version < 2; ++version) {
    if (const auto expected = original.attempt(query)) {
      EXPECT_EQ(bare.attempt(text), expected);
    }
    sample.changeDataOf(original);
    sample.changeDataOf(bare);
  }
  return true;
}

TEST(RandomRewriting, DatalogGivesTheEnginesAnswers) {
  unsigned promised = 0;
  unsigned refused = 0;
  for (unsigned seed = 0; seed < randomCases(150); ++seed) {
    const ProgramKnobs knobs = knobsFor(seed);
    const Sample sample(seed, knobs);
    for (const std::string& query : sample.queries) {
      SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + sample.rules + query);
      const bool rewritten = checkRewriting(sample, query, RewriteTarget::Datalog);
      if (knobs.shape == RuleShape::Unrestricted || knobs.negation != Negation::None || knobs.comparisons ||
          query.find('[') != std::string::npos)
        continue;
      ++promised;
      refused += rewritten ? 0 : 1;
    }
  }
  EXPECT_GT(promised, 0U);
  EXPECT_EQ(refused, 0U);
}

/// Few predicates make the rules feed each other. Without bindings, none of them counts as empty.
TEST(RandomRewriting, DenseFrontierGuardedRulesAreNeverRefused) {
  unsigned compared = 0;
  for (unsigned seed = 0; seed < randomCases(150); ++seed) {
    RandomProgram random(seed, {.shape = RuleShape::FrontierGuarded,
                                .predicates = 3,
                                .facts = 5,
                                .rules = 4 + seed % 3,
                                .constantsInRules = seed % 4 == 0,
                                .nullaryAtoms = false});
    const std::string query = random.query();
    SCOPED_TRACE(random.text() + query);
    Fixture original(random.text());
    const Strings actual = Fixture().answers(rewrite(original.call(), {query}, RewriteTarget::Datalog));
    original.settings.method = Method::Bounds;
    const std::optional<Strings> expected = original.attempt(query);
    if (!expected) continue;
    EXPECT_EQ(actual, *expected);
    ++compared;
  }
  EXPECT_GT(compared, randomCases(120));
}

TEST(RandomRewriting, ModeqGivesTheEnginesAnswers) {
  unsigned rewritten = 0;
  for (unsigned seed = 0; seed < randomCases(120); ++seed) {
    const Sample sample(seed, knobsFor(seed));
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + sample.rules + sample.queries[0]);
    const bool exists = checkRewriting(sample, sample.queries[0], RewriteTarget::Modeq);
    rewritten += exists ? 1 : 0;
    if (exists || sample.integers || sample.rules.find('!') != std::string::npos) continue;
    Fixture fixture(sample.rules);
    sample.bindTo(fixture);
    for (const auto& [ruleClass, breach] : classify(fixture.call()))
      EXPECT_TRUE(ruleClass != RuleClass::FullyOriented || breach.has_value());
  }
  EXPECT_GT(rewritten, randomCases(40));
}

std::string insertInto(const std::string& table, const std::vector<Cells>& rows) {
  std::string sql;
  for (const Cells& row : rows) {
    sql += "INSERT INTO " + table + " VALUES (";
    for (const auto& cell : row)
      sql += (&cell == row.data() ? "" : ", ") + (cell ? "'" + *cell + "'" : "NULL");
    sql += ");\n";
  }
  return sql;
}

/// Prints a line for each comparison: the seed, the way and the verdict.
std::string scriptFor(unsigned seed) {
  const Sample sample(seed, knobsFor(seed));
  std::string sql = "SAVEPOINT sample; DO $$ BEGIN PERFORM ontology_create('o');\n";
  for (const auto& [table, rows] : sample.rows) {
    sql += "CREATE TABLE " + table + " (";
    for (std::size_t k = 0; k < rows[0].size(); ++k)
      sql += (k == 0 ? "a" : ", a") + std::to_string(k) + (sample.integers ? " int" : " text");
    sql +=
        ");\n" + insertInto(table, rows) + "PERFORM ontology_bind('o', '" + table + "', '" + table + "');\n";
  }
  sql += "PERFORM ontology_add('o', $r$" + sample.rules + "$r$);\n";
  for (const std::string& query : sample.queries) sql += "PERFORM rewrite_all('o', $r$" + query + "$r$);\n";
  const std::string compare = "SELECT " + std::to_string(seed) +
                              ", way, verdict, remark, query FROM compare('o', '{sql,evaluator}');\n";
  sql += "END $$;\n" + compare;
  for (const auto& [table, rows] : sample.moreRows) sql += insertInto(table, rows);
  return sql + compare + "ROLLBACK TO sample;\n";
}

TEST(RandomRewriting, SqlGivesTheEnginesAnswers) {
  if (std::getenv("ONTOLOGY_STAGE") == nullptr) GTEST_SKIP() << "needs the server of scripts/test";
  const auto path =
      std::filesystem::temp_directory_path() / ("rewriting" + std::to_string(getpid()) + ".sql");
  std::ofstream script(path);
  script << "BEGIN; CREATE EXTENSION pg_ontology; SET pg_ontology.search_limit = 3000; SET jit = off;\n"
            "\\i tests/compile/compare.sql\n";
  for (unsigned seed = 0; seed < randomCases(36); ++seed) script << scriptFor(seed);
  script.close();

  FILE* psql = popen(("psql -XAtq -0 -v ON_ERROR_STOP=1 -f '" + path.string() + "'").c_str(), "r");
  ASSERT_NE(psql, nullptr);
  std::string output;
  for (int c = 0; (c = std::fgetc(psql)) != EOF;) output += static_cast<char>(c);
  EXPECT_EQ(pclose(psql), 0);
  std::filesystem::remove(path);

  unsigned same = 0;
  std::istringstream lines(output);
  for (std::string line; std::getline(lines, line, '\0');) {
    same += line.find("|same|") != std::string::npos ? 1 : 0;
    if (line.find("|DIFFERENT|") != std::string::npos)
      ADD_FAILURE() << line << "\n" << scriptFor(std::stoi(line));
  }
  EXPECT_GT(same, randomCases(36) * 6);
}

}  // namespace
}  // namespace ontology::test
