// For tests that read a coefficient map.
#pragma once

#include "problem/coefficient_map.h"
#include "support.h"

#include <png.h>

namespace midside::test
{
  /** A map of 3 x 2 cells. */
  struct ReadMap
  {
    ReadMap(const std::string &content,
            const std::string &shape = "",
            const std::string &phases = "")
    {
      const ScratchFiles scratch;
      scratch.write("in/perm.inc", "PERMX\n1 2 3 4 5 6 /\n");
      ProblemParameters parameters;
      parameters.diffusion_file = scratch.write("map", content);
      parameters.diffusion_shape = shape;
      parameters.phases = phases;
      const Formula map = read_coefficient_map(parameters, {}, {0, 0}, {3, 2}, warnings).diffusion;
      for (const double y : {1.5, 0.5})
        for (const double x : {0.5, 1.5, 2.5})
        {
          across.push_back(map({{x, y}, {}})[0]);
          up.push_back(map({{x, y}, {}})[2]);
        }
    }

    /** a11 and a22, top row first. */
    std::vector<double> across;
    std::vector<double> up;
    Messages warnings;
  };

  inline std::string
  refusal_of_map(const std::string &content,
                 const std::string &shape = "",
                 const std::string &phases = "")
  {
    return refusal([&] { const ReadMap map(content, shape, phases); });
  }

  /** Of two rows, in one of libpng's formats. */
  inline std::string
  png_of(const png_uint_32 format,
         const void *pixels,
         const std::vector<png_byte> &palette = {},
         const png_uint_32 width = 3)
  {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = 2;
    image.format = format;
    image.colormap_entries = palette.size() / 3;
    png_alloc_size_t size = 1000;
    std::string bytes(size, '\0');
    EXPECT_NE(png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels, 0, palette.data()),
              0);
    return bytes.substr(0, size);
  }
} // namespace midside::test
