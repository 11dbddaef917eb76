#include "base/scratch_directory.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <cstdlib>
#include <cstring>

namespace midside
{
  namespace
  {
    /** Open MPI's choice. The standard library's would be empty if TMPDIR does not exist yet. */
    Path
    place_for_temporary_files()
    {
      for (const char *name : {"TMPDIR", "TEMP", "TMP"})
        if (const char *value = std::getenv(name); value != nullptr && *value != '\0')
          return value;
      return "/tmp";
    }

    Path
    create_unique_directory()
    {
      std::error_code ignored;
      const Path parent = std::filesystem::absolute(place_for_temporary_files(), ignored);
      std::filesystem::create_directories(parent, ignored);
      std::string name = parent / "midside-XXXXXX";
      if (::mkdtemp(name.data()) == nullptr)
        throw RunError("cannot create a temporary directory in " + in_quotes(parent) + ": " +
                       std::strerror(errno) + ". Set TMPDIR to a writable one.");
      return name;
    }
  } // namespace

  ScratchDirectory::ScratchDirectory()
    : path(create_unique_directory())
  {}

  ScratchDirectory::~ScratchDirectory()
  {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
} // namespace midside
