#pragma once

#include <functional>
#include <optional>
#include <string>

namespace midside
{
  /**
   * Runs @p work in a forked process and returns its result; nothing if it crashed, ran out of
   * memory or used more than @p cpu_seconds. An InputError or a RunError passes through. What it
   * prints is dropped.
   *
   * For other libraries' file readers, which may do any of that on a damaged file. It must not use
   * MPI.
   */
  std::optional<std::string>
  in_child_process(const std::function<std::string()> &work, unsigned int cpu_seconds);
} // namespace midside
