#pragma once

#include <stdexcept>
#include <string>

namespace midside
{
  /** The input cannot be used. Under MPI, every rank throws it. */
  class InputError : public std::runtime_error
  {
  public:
    /** @p subject is a key such as "Problem/Source", or a place in a file. */
    InputError(const std::string &subject, const std::string &cause)
      : std::runtime_error(subject + ": " + cause)
      , subject_text(subject)
      , cause_text(cause)
    {}

    /** The key or the place at fault. */
    const std::string &
    subject() const
    {
      return subject_text;
    }

    /** What is wrong with it. */
    const std::string &
    cause() const
    {
      return cause_text;
    }

  private:
    std::string subject_text;
    std::string cause_text;
  };

  /** Valid input could not be carried out, as on a full disk. Every rank throws it. */
  class RunError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };
} // namespace midside
