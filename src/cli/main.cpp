// The command line. CLI11 is slow to compile, so no other file includes it.
#include <CLI/CLI.hpp>
#include <clocale>
#include <iostream>

#include "pg_ontology/cli/commands/classify.hpp"
#include "pg_ontology/cli/commands/commands.hpp"

namespace ontology::cli {
namespace {

using Command = std::function<Exit()>;

constexpr const char* kFooter =
    R"(Connection settings that are not given come from PGHOST, PGPORT, PGUSER, PGDATABASE and libpq's other variables.
Exit status: 0 success, 1 error, 2 no connection, 3 no model, 4 unsupported or undecided, 64 wrong usage.
"pg_ontology COMMAND --help" lists a command's options, and "man pg_ontology" says more.)";

void addText(CLI::App& app, const char* names, std::string& text, const char* placeholder, const char* help) {
  app.add_option(names, text, help)->type_name(placeholder);
}

/// An option whose value is one of some words.
template <typename T>
void addChoice(CLI::App& app, const char* names, T& target, std::vector<std::pair<std::string, T>> choices,
               const char* help) {
  std::string words;
  for (const auto& choice : choices) words += (words.empty() ? "" : "|") + choice.first;
  const auto choose = [=, &target](const std::string& word) {
    for (const auto& [known, value] : choices)
      if (known == word) return void(target = value);
    throw CLI::ValidationError(names, word + " is not one of " + words);
  };
  app.add_option_function<std::string>(names, choose, help)->type_name(words);
}

void addConnectionOptions(CLI::App& app, ConnectionOptions& options) {
  const auto group = [](CLI::Option* option) { return option->group("Connection")->take_last(); };
  group(app.add_option("-d,--dbname", options.database, "Database, or a connection string or URI"))
      ->type_name("DBNAME");
  group(app.add_option("-h,--host", options.host, "Server host or socket directory"))->type_name("HOST");
  group(app.add_option("-p,--port", options.port, "Server port"))->type_name("PORT");
  group(app.add_option("-U,--username", options.user, "User name"))->type_name("NAME");
  const auto flag = [&](const char* names, bool& set, const char* help) {
    group(app.add_flag_callback(
        names, [&set] { set = true; }, help));
  };
  flag("-w,--no-password", options.neverPrompt, "Never ask for a password");
  flag("-W,--password", options.alwaysPrompt, "Ask for a password first");
}

void addCsvOptions(CLI::App& app, ReadOptions& read) {
  CsvOptions& csv = read.csv;
  app.option_defaults()->group("CSV");
  addText(app, "--predicate", read.predicate, "NAME", "Predicate of the rows (default: the file's name)");
  const auto setDelimiter = [&](const std::string& text) {
    const bool tab = text == "tab" || text == "\\t";
    if (!tab && (text.size() != 1 || text.find_first_of("\"\r\n") == 0))
      throw CLI::ValidationError("--delimiter", "give one character, or tab");
    csv.delimiter = tab ? '\t' : text.front();
  };
  app.add_option_function<std::string>("--delimiter", setDelimiter,
                                       "Between cells (default: found among , ; tab |)")
      ->type_name("CHAR");
  const auto setHeader = [&](unsigned line) { csv.headerLine = line; };
  CLI::Option* header = app.add_option_function<unsigned>("--header-line", setHeader,
                                                          "Line of the header; those above are ignored")
                            ->type_name("N");
  app.add_flag_callback(
         "--no-header", [&] { csv.headerLine = 0; }, "The first row is data")
      ->excludes(header);
  addChoice(app, "--decimal", csv.decimalMark, {{"point", DecimalMark::Point}, {"comma", DecimalMark::Comma}},
            "Decimal mark; the other one groups thousands");
  addChoice(app, "--date-order", csv.dateOrder,
            {{"dmy", DateOrder::DayFirst}, {"mdy", DateOrder::MonthFirst}},
            "Order of dates such as 01/02/2024");
  app.add_option("--null", csv.nullMarkers, "Text that marks a missing value (repeatable)")
      ->type_name("TEXT")
      ->allow_extra_args(false);
  const auto setTypes = [&](const std::vector<std::string>& assignments) {
    for (const std::string& assignment : assignments) {
      const std::size_t equals = assignment.rfind('=');
      if (equals == std::string::npos || equals + 1 == assignment.size())
        throw CLI::ValidationError("--type", "write COLUMN=TYPE");
      csv.types[assignment.substr(0, equals)] = assignment.substr(equals + 1);
    }
  };
  app.add_option_function<std::vector<std::string>>("--type", setTypes, "SQL type of a column (repeatable)")
      ->type_name("COLUMN=TYPE")
      ->allow_extra_args(false);
}

void addImportOptions(CLI::App& app, ImportOptions& options) {
  app.add_option("FILE", options.paths, "Files, ChaseBench folders, or - for standard input")
      ->required()
      ->type_name("");
  std::vector<std::pair<std::string, std::string>> formats;
  for (const char* name :
       {"native", "dlgp", "dl", "chasebench", "rdfxml", "turtle", "ntriples", "csv", "tsv"})
    formats.emplace_back(name, name);
  addChoice(app, "--format", options.read.format, formats, "Format of all the files (default: by extension)");
  addText(app, "--encoding", options.read.encoding, "NAME",
          "Encoding of files that are not Unicode, such as windows-1252");
  addText(app, "--schema", options.schema, "NAME", "Schema for new tables (default: ONTOLOGY_facts)");
  addChoice(app, "--nulls", options.skipNulls, {{"unknown", false}, {"skip", true}},
            "Whether a missing value is unknown or drops its row");
  app.add_flag("--skip-unsupported", options.skipUnsupported,
               "List the axioms that are malformed or not OWL 2 DL, and go on");
  app.add_flag("--no-unique-names", options.noUniqueNames,
               "Let functional properties, cardinalities, nominals and keys merge individuals");
  app.add_flag("--replace", options.replace, "First remove all statements and imported facts");
  app.add_flag("-q,--quiet", options.quiet, "No progress bar and no summary");
  addCsvOptions(app, options.read);
}

void addQueryOptions(CLI::App& app, QueryOptions& options) {
  CLI::Option* text =
      app.add_option("QUERY", options.text, "A native or SPARQL query, or - for standard input")
          ->type_name("");
  app.add_option("-f,--file", options.file, "Read the query from a file")->type_name("FILE")->excludes(text);
  addText(app, "--encoding", options.encoding, "NAME", "Encoding of a query that is not Unicode");
  addChoice(app, "--format", options.format,
            {{"table", OutputFormat::Table}, {"csv", OutputFormat::Csv}, {"json", OutputFormat::Json}},
            "Output format (default: table)");
  app.add_flag_callback(
      "--csv", [&] { options.format = OutputFormat::Csv; }, "The same as --format csv");
  app.add_flag_callback(
      "--json", [&] { options.format = OutputFormat::Json; }, "The same as --format json");
  addChoice<std::string>(app, "--mode", options.mode, {{"certain", "certain"}, {"possible", "possible"}},
                         "Answers of every stable model, or of some");
  app.add_option("--param", options.parameters, "Value of $1, then of $2, and so on")
      ->type_name("VALUE")
      ->allow_extra_args(false);
}

void addClassifyOptions(CLI::App& app, ClassifyOptions& options) {
  addText(app, "CLASS", options.only, "", "Only what lies above this class");
  addChoice(app, "--format", options.format,
            {{"tree", std::nullopt},
             {"table", OutputFormat::Table},
             {"csv", OutputFormat::Csv},
             {"json", OutputFormat::Json}},
            "A tree of the direct pairs (default), or all pairs");
  app.add_flag_callback(
      "--csv", [&] { options.format = OutputFormat::Csv; }, "The same as --format csv");
  app.add_flag_callback(
      "--json", [&] { options.format = OutputFormat::Json; }, "The same as --format json");
}

Exit runCommandLine(int argc, char** argv) {
  CLI::App app("Imports, queries and inspects the ontologies of a PostgreSQL database.", "pg_ontology");
  app.set_help_flag("--help", "Show this help");
  app.set_version_flag("-V,--version", "pg_ontology " ONTOLOGY_VERSION, "Show the version");
  app.get_formatter()->column_width(32);
  Target target;
  addConnectionOptions(app, target.connection);
  Command chosen;
  const auto addCommand = [&](const char* name, const char* help, const Command& command) -> CLI::App& {
    CLI::App& sub = *app.add_subcommand(name, help)->callback([&chosen, command] { chosen = command; });
    sub.add_option("ONTOLOGY", target.ontology, "Name of the ontology")->required()->type_name("");
    return sub;
  };

  ImportOptions import;
  QueryOptions query;
  ClassifyOptions classify;
  bool strict = false, rulesOnly = false;
  std::string fact;
  addImportOptions(addCommand("import", "Read rules, OWL, RDF and CSV into an ontology",
                              [&] { return runImport(target, import); }),
                   import);
  addQueryOptions(
      addCommand("query", "Answer a native or SPARQL query", [&] { return runQuery(target, query); }), query);
  addClassifyOptions(
      addCommand("classify", "Print the class hierarchy", [&] { return runClassify(target, classify); }),
      classify);
  addCommand("check", "Report classes, violations and predicates that nothing can fill", [&] {
    return runCheck(target, strict);
  }).add_flag("--strict", strict, "Fail if some predicate cannot be filled");
  addCommand("export", "Write the statements and facts as native text", [&] {
    return runExport(target, rulesOnly);
  }).add_flag("--rules-only", rulesOnly, "Leave out the rows of bound tables");
  addText(addCommand("graph", "Write the rule dependencies or a derivation as Graphviz DOT",
                     [&] { return runGraph(target, fact); }),
          "--why", fact, "FACT", "Draw how this fact is derived");
  for (CLI::App* sub : app.get_subcommands({})) addConnectionOptions(*sub, target.connection);
  app.require_subcommand(1)->footer(kFooter);

  static char help[] = "--help";  // psql's -? is not a name that CLI11 takes
  std::replace_if(
      argv + 1, argv + argc, [](std::string_view argument) { return argument == "-?"; }, &help[0]);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return static_cast<Exit>(app.exit(request));
  } catch (const CLI::ParseError& error) {
    const bool unknown = app.get_subcommands().empty() && !app.remaining().empty();
    throw Failure(unknown ? "unknown command or option " + app.remaining().front() : error.what(),
                  "Run with --help for more information.", Exit::Usage);
  }
  const Exit exit = chosen();
  if (!std::cout.flush()) throw Failure("cannot write the output");
  return exit;
}

int report(const Failure& failure) {
  std::cout.flush();
  tell("error", failure.what());
  if (!failure.detail.empty()) tell("detail", failure.detail);
  if (!failure.hint.empty()) tell("hint", failure.hint);
  return static_cast<int>(failure.exit);
}

}  // namespace
}  // namespace ontology::cli

int main(int argc, char** argv) {
  namespace cli = ontology::cli;
  std::setlocale(LC_CTYPE, "C.UTF-8");
  std::ios::sync_with_stdio(false);
  try {
    return static_cast<int>(cli::runCommandLine(argc, argv));
  } catch (const cli::Failure& failure) {
    return cli::report(failure);
  } catch (const ontology::Error& error) {
    return cli::report(cli::Failure(error));
  } catch (const std::exception& error) {
    return cli::report(cli::Failure(error.what()));
  }
}
