#include "output/image.h"

#include "base/binary_numbers.h"
#include "base/text.h"
#include "output/html.h"

#include <png.h>

namespace midside
{
  std::string
  css_colour(const Colour &colour)
  {
    return "rgb(" + joined({exact_text(colour[0]), exact_text(colour[1]), exact_text(colour[2])}) +
           ")";
  }

  Colours
  shades_of(const Colours &stations, const unsigned int n)
  {
    Colours shades(n);
    for (unsigned int shade = 0; shade < n; ++shade)
    {
      const double place = (shade + 0.5) / n * static_cast<double>(stations.size() - 1);
      const auto below = static_cast<std::size_t>(place);
      for (unsigned int k = 0; k < 3; ++k)
        shades[shade][k] = stations[below][k] + (place - std::floor(place)) *
                                                  (stations[below + 1][k] - stations[below][k]);
    }
    return shades;
  }

  std::string
  Image::html(const std::string &title) const
  {
    std::vector<png_byte> entries = {0, 0, 0, 0};
    for (const auto &[red, green, blue] : palette)
      for (const double part : {red, green, blue, 255.})
        entries.push_back(static_cast<png_byte>(part));
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = height;
    image.format = PNG_FORMAT_RGBA_COLORMAP;
    image.colormap_entries = palette.size() + 1;
    png_alloc_size_t size = 2 * pixels.size() + 4096;
    std::string bytes(size, '\0');
    const bool is_written = png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(),
                                                      0, entries.data()) != 0;
    return "<img alt=\"" + escaped(title) + "\" src=\"data:image/png;base64," +
           to_base64(bytes.substr(0, is_written ? size : 0)) + "\">";
  }
} // namespace midside
