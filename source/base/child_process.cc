#include "base/child_process.h"

#include "base/memory.h"

#include <midside/base/errors.h>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>

namespace midside
{
  namespace
  {
    constexpr char result_mark = 'R';
    constexpr char error_mark = 'E';
    constexpr char failure_mark = 'F';

    void
    confine(const unsigned int cpu_seconds)
    {
      const int nowhere = ::open("/dev/null", O_RDWR);
      for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        ::dup2(nowhere, stream);
      for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGTERM})
        std::signal(signal, SIG_DFL);
      const auto memory = static_cast<rlim_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE) / 2;
      for (const auto &[resource, amount] :
           {std::pair(RLIMIT_CPU, rlim_t{cpu_seconds}), {RLIMIT_DATA, memory}, {RLIMIT_CORE, 0}})
      {
        rlimit limit{};
        ::getrlimit(resource, &limit);
        limit.rlim_cur = limit.rlim_max = std::min(limit.rlim_cur, amount);
        ::setrlimit(resource, &limit);
      }
    }

    [[noreturn]] void
    serve(const std::function<std::string()> &work, const int pipe, const bool is_limited)
    {
      std::string answer;
      try
      {
        answer = result_mark + work();
      }
      catch (const InputError &error)
      {
        answer = error_mark + error.subject() + '\0' + error.cause();
      }
      catch (const RunError &error)
      {
        answer = failure_mark + std::string(error.what());
      }
      catch (const std::bad_alloc &)
      {
        if (!is_limited)
          ::_exit(1);
        answer =
          failure_mark +
          std::string(
            "out of memory while reading the file: the limit that ulimit sets is too low for it.");
      }
      catch (...)
      {
        ::_exit(1);
      }
      std::FILE *stream = ::fdopen(pipe, "w");
      const bool is_sent = std::fwrite(answer.data(), 1, answer.size(), stream) == answer.size();
      ::_exit(std::fclose(stream) == 0 && is_sent ? 0 : 1);
    }
  } // namespace

  std::optional<std::string>
  in_child_process(const std::function<std::string()> &work, const unsigned int cpu_seconds)
  {
    std::array<int, 2> ends{};
    const pid_t child = ::pipe(ends.data()) == 0 ? ::fork() : -1;
    if (child < 0)
      throw RunError(std::string("cannot start a process to read the file: ") +
                     std::strerror(errno));
    if (child == 0)
    {
      ::close(ends[0]);
      const bool is_limited = own_memory_limit() < shared_memory_limit() / 2;
      confine(cpu_seconds);
      serve(work, ends[1], is_limited);
    }

    ::close(ends[1]);
    std::string answer;
    std::array<char, 65536> buffer{};
    for (ssize_t n = 1; n > 0 || (n < 0 && errno == EINTR);)
      if ((n = ::read(ends[0], buffer.data(), buffer.size())) > 0)
        answer.append(buffer.data(), n);
    ::close(ends[0]);
    int status = 0;
    while (::waitpid(child, &status, 0) < 0 && errno == EINTR)
    {}
    if (status != 0 || answer.empty())
      return std::nullopt;
    if (answer[0] == error_mark)
      throw InputError(answer.substr(1, answer.find('\0') - 1),
                       answer.substr(answer.find('\0') + 1));
    if (answer[0] == failure_mark)
      throw RunError(answer.substr(1));
    return answer.substr(1);
  }
} // namespace midside
