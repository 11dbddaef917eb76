#pragma once

#include "parameters/options.h"

#include <midside/output/output_parameters.h>

namespace midside
{
  /** Which cycles are written as VTU. */
  enum class FieldOutput
  {
    none,
    last,
    all
  };

  inline const Options<FieldOutput> field_outputs = {
    {"none", FieldOutput::none}, {"last", FieldOutput::last}, {"all", FieldOutput::all}};

  inline void
  declare(Keys &keys, OutputParameters &p)
  {
    keys.section("Output");
    keys.text("Directory", p.directory, "For all results; relative to the working directory.");
    keys.choice("Fields", p.fields, field_outputs.words(), "Which cycles to write as VTU.");
    keys.flag("Report", p.report, "Whether to write `report.html`.");
    keys.flag("Checkpoint", p.checkpoint,
              "Whether to write a checkpoint after each cycle, for `--resume`.");
    keys.text("Line", p.line,
              "`x0, y0, x1, y1, n`: writes the solution at n evenly spaced points, both ends "
              "included, to `line.csv`, and plots it in the report.");
    keys.text("Title", p.title, "The report's first line, such as the component and the units.");
  }
} // namespace midside
