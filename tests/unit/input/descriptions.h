// For tests that ask what --check has understood.
#pragma once

#include "support.h"

namespace midside::test
{
  /** With the warnings. */
  inline std::string
  description_of(const std::string &path, Settings settings = {})
  {
    settings.push_back("Mesh/File=" + path);
    std::ostringstream text;
    RunOptions options;
    options.out = options.warnings = &text;
    check(example("", settings), options);
    return text.str();
  }

  inline std::string
  refusal_of(const std::string &path, const Settings &settings = {})
  {
    return refusal([&] { description_of(path, settings); });
  }

  /** The description or the refusal of a file with this @p content. */
  inline std::string
  outcome_of(const std::string &content,
             const std::string &name = "mesh",
             const Settings &settings = {})
  {
    const ScratchFiles scratch;
    std::string text;
    const std::string refused =
      refusal([&] { text = description_of(scratch.write(name, content), settings); });
    return text + refused;
  }

  inline void
  expect_parts(const std::string &text, const std::vector<std::string> &parts)
  {
    for (const std::string &part : parts)
      EXPECT_THAT(text, HasSubstr(part));
  }

  inline std::string
  sample_path(const std::string &name)
  {
    return MIDSIDE_ROOT "/tests/files/" + name;
  }

  /** A file of tests/files, with the first @p old_text replaced. */
  inline std::string
  sample_with(const std::string &name,
              const std::string &old_text = "",
              const std::string &new_text = "")
  {
    std::string text = read_bytes(sample_path(name), "", 1);
    return text.replace(text.find(old_text), old_text.size(), new_text);
  }
} // namespace midside::test
