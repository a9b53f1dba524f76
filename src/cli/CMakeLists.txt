# The client: a library that the unit tests link too, and the program around it.
include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBPQ REQUIRED IMPORTED_TARGET libpq)
pkg_check_modules(SERD REQUIRED IMPORTED_TARGET serd-0)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)

file(GLOB cli_sources CONFIGURE_DEPENDS */*.cpp)
add_library(ontology_cli STATIC ${cli_sources})
compile_by_folder(ontology_cli)
target_link_libraries(ontology_cli PUBLIC ontology_core PRIVATE PkgConfig::LIBPQ PkgConfig::SERD PkgConfig::EXPAT)

# Optimizing CLI11 triples its build time and gains nothing. It is linked last, since the first copy of a template
# serves the whole program.
add_library(ontology_main STATIC main.cpp)
target_link_libraries(ontology_main PRIVATE ontology_cli)
file(STRINGS ${PROJECT_SOURCE_DIR}/pg_ontology.control version REGEX "^default_version")
string(REGEX MATCH "[0-9.]+" version "${version}")
target_compile_definitions(ontology_main PRIVATE ONTOLOGY_VERSION="${version}")
target_compile_options(ontology_main PRIVATE -O0)
add_executable(pg_ontology $<TARGET_OBJECTS:ontology_cli>)
target_link_libraries(pg_ontology PRIVATE ontology_main)
set_target_properties(pg_ontology PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

install(TARGETS pg_ontology)
install(FILES pg_ontology.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

# For tests/cli/w3c-rdf.
add_executable(print_triples EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tests/cli/print_triples.cpp)
target_link_libraries(print_triples PRIVATE ontology_cli)
set_target_properties(print_triples PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tools)
