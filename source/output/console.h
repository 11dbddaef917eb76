#pragma once

#include "base/types.h"

#include <midside/output/result.h>

#include <ostream>

namespace midside
{
  /**
   * What a person sees while a run goes on. Without streams, as on all ranks but one, it is silent.
   */
  class Console
  {
  public:
    /**
     * On a terminal the current stage is one line that is overwritten; else stages are plain lines.
     */
    Console(std::ostream *out, std::ostream *errors, bool is_terminal)
      : out(out)
      , errors(errors)
      , is_terminal(is_terminal)
    {}

    void
    line(const std::string &text);
    void
    warning(const std::string &text);
    void
    stage(const std::string &text);

    /** A table of texts. The columns for which @p sides has a '<' are flush left. */
    void
    aligned(const std::vector<std::vector<std::string>> &rows, const std::string &sides);

    /** Prints the rows that it has not printed yet, under a heading. */
    void
    show(const Table &whole);

    void
    conclude(const Result &result);

  private:
    void
    clear_stage();

    std::ostream *out;
    std::ostream *errors;
    bool is_terminal;
    bool shows_stage = false;
    std::size_t n_rows_shown = 0;
  };
} // namespace midside
