// PNG images, by their stored levels. libpng's simple interface would correct these for gamma.

#include "base/text.h"
#include "maps/map_file.h"

#include <png.h>

#include <cstring>

namespace midside
{
  namespace
  {
    const char *const transparent_image =
      "the image has transparent pixels. Save it without transparency.";

    class PngReader
    {
    public:
      explicit PngReader(const std::string &bytes)
        : unread(bytes)
        , png(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning))
        , info(png_create_info_struct(png))
      {
        if (info == nullptr)
          throw std::bad_alloc();
        png_set_read_fn(png, this, on_read);
      }

      PngReader(const PngReader &) = delete;

      ~PngReader()
      {
        png_destroy_read_struct(&png, &info, nullptr);
      }

      MapValues
      read(const MapSource &source)
      {
        guarded([&] { png_read_info(png, info); }, source);
        const std::size_t width = png_get_image_width(png, info);
        const std::size_t height = png_get_image_height(png, info);
        if (width * height > max_map_values)
          source.refuse("it has more than the limit of " + std::to_string(max_map_values) +
                        " pixels.");
        guarded([&] { choose_channels(); }, source);
        const std::size_t row_size = png_get_rowbytes(png, info);
        std::vector<png_byte> samples(row_size * height);
        std::vector<png_bytep> rows(height);
        for (std::size_t row = 0; row < height; ++row)
          rows[row] = &samples[row * row_size];
        guarded([&] { png_read_image(png, rows.data()); }, source);
        guarded([&] { png_read_end(png, nullptr); }, source);
        return {png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE
                  ? labels_of(samples, source)
                  : levels_of(samples, source),
                {},
                {double(width), double(height)}};
      }

    private:
      /** libpng reports an error by a jump, so the @p step must own nothing. */
      template <typename Step>
      void
      guarded(const Step &step, const MapSource &source)
      {
        if (setjmp(png_jmpbuf(png)) != 0)
          source.refuse("the image is truncated or damaged (" + error + "). Save it again.");
        step();
      }

      void
      choose_channels()
      {
        if (png_get_color_type(png, info) != PNG_COLOR_TYPE_PALETTE)
          png_set_expand(png);
        png_set_packing(png);
        png_set_interlace_handling(png);
        png_read_update_info(png, info);
      }

      /** The @p indices into the palette, or its levels if only greys are in use. */
      std::vector<double>
      labels_of(const std::vector<png_byte> &indices, const MapSource &source) const
      {
        png_colorp palette = nullptr;
        png_bytep opacities = nullptr;
        int n_colours = 0;
        int n_opacities = 0;
        png_get_PLTE(png, info, &palette, &n_colours);
        png_get_tRNS(png, info, &opacities, &n_opacities, nullptr);
        std::vector<double> levels;
        for (const png_byte index : indices)
        {
          if (index >= n_colours)
            source.refuse("the image's palette is damaged. Save it again.");
          if (index < n_opacities && opacities[index] != 255)
            source.refuse(transparent_image);
          if (const auto [red, green, blue] = palette[index]; red == green && red == blue)
            levels.push_back(red);
        }
        return levels.size() == indices.size()
                 ? levels
                 : std::vector<double>(indices.begin(), indices.end());
      }

      std::vector<double>
      levels_of(const std::vector<png_byte> &samples, const MapSource &source) const
      {
        const bool is_wide = png_get_bit_depth(png, info) == 16;
        const std::size_t n_channels = png_get_channels(png, info);
        const auto sample = [&](const std::size_t i) -> double {
          return is_wide ? png_get_uint_16(&samples[2 * i]) : samples[i];
        };
        std::vector<double> levels;
        for (std::size_t i = 0; i < samples.size() / (is_wide ? 2 : 1); i += n_channels)
        {
          if (n_channels > 2 && (sample(i) != sample(i + 1) || sample(i) != sample(i + 2)))
            source.refuse("the image has colours. Save it with grey levels, or with a palette, "
                          "whose indices are then the labels.");
          if (n_channels % 2 == 0 && sample(i + n_channels - 1) != (is_wide ? 65535 : 255))
            source.refuse(transparent_image);
          levels.push_back(sample(i));
        }
        return levels;
      }

      static void
      on_error(png_structp png, png_const_charp message)
      {
        static_cast<PngReader *>(png_get_error_ptr(png))->error = message;
        png_longjmp(png, 1);
      }

      static void
      on_warning(png_structp /*png*/, png_const_charp /*message*/)
      {}

      static void
      on_read(png_structp png, png_bytep target, const std::size_t size)
      {
        std::string_view &unread = static_cast<PngReader *>(png_get_io_ptr(png))->unread;
        if (size > unread.size())
          png_error(png, "it ends early");
        std::memcpy(target, unread.data(), size);
        unread.remove_prefix(size);
      }

      std::string_view unread;
      std::string error;
      png_structp png;
      png_infop info;
    };
  } // namespace

  MapValues
  read_png(const std::string &bytes, const MapSource &source)
  {
    return PngReader(bytes).read(source);
  }
} // namespace midside
