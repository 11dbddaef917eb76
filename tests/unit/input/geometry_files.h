// For tests that write a geometry into a file.
#pragma once

#include "support.h"

namespace midside::test
{
  /** One cycle on a mesh file with this @p name and @p content. */
  inline Result
  first_cycle(const std::string &name, const std::string &content, Settings settings = {})
  {
    const ScratchFiles scratch;
    settings.insert(settings.begin(), {"Mesh/File=" + scratch.write(name, content),
                                       "Problem/Source=1", "Refinement/Maximum cycles=1"});
    return solve("", settings);
  }

  inline double
  area_of(const std::string &script)
  {
    const Result result = first_cycle("a.geo", script);
    EXPECT_TRUE(result.guaranteed);
    return result.area;
  }

  /** The unit square, but for its @p top: curve 1, from point 1 at (0, 1) to the @p last. */
  inline std::string
  square_under(const std::string &top, const unsigned int last)
  {
    return top + "Point(2001) = {1, 0, 0}; Point(2002) = {0, 0, 0}; Line(2) = {" +
           std::to_string(last) +
           ", 2001};\nLine(3) = {2001, 2002}; Line(4) = {2002, 1};\n"
           "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n";
  }

} // namespace midside::test
