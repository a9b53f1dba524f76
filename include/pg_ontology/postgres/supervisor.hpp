#pragma once

#include "pg_ontology/base/supervision.hpp"

namespace ontology::postgres {

/// Passes the backend's interrupts to the core, and the core's notices and progress to the backend.
class BackendSupervisor final : public Supervisor {
 public:
  BackendSupervisor();
  ~BackendSupervisor() override;
  BackendSupervisor(const BackendSupervisor&) = delete;
  BackendSupervisor& operator=(const BackendSupervisor&) = delete;

  void checkInterrupts() override;
  void notice(const std::string& message, const std::string& detail) override;
  void warning(const std::string& message, const std::string& detail, const std::string& hint) override;
  void progress(std::uint64_t round, std::uint64_t facts) override;

 private:
  bool outermost_;
};

}  // namespace ontology::postgres
