#pragma once

#include <array>
#include <string>
#include <vector>

namespace midside
{
  /** Red, green and blue, from 0 to 255. */
  using Colour = std::array<double, 3>;
  using Colours = std::vector<Colour>;

  /** As CSS writes it. */
  std::string
  css_colour(const Colour &colour);

  /** @p n colours that run evenly through the @p stations. */
  Colours
  shades_of(const Colours &stations, unsigned int n);

  /** Pixels, row by row from the top. */
  struct Image
  {
    static constexpr unsigned char transparent = 0;

    int width;
    int height;
    /** The places in the palette, counted from 1. */
    std::vector<unsigned char> pixels;
    Colours palette;

    /** An <img> that holds it as a PNG. */
    std::string
    html(const std::string &title) const;
  };
} // namespace midside
