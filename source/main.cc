// Flags and exit status.

#include "base/collective.h"
#include "base/mpi_runtime.h"

#include <midside/driver/run.h>

#include <boost/program_options.hpp>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <iostream>

namespace
{
  namespace po = boost::program_options;
  using Strings = std::vector<std::string>;

  enum ExitStatus
  {
    done = 0,
    failure = 1,
    bad_input = 2,
    limit_reached = 3
  };

  volatile std::sig_atomic_t stop_is_requested = 0;

  /** Standard output. It keeps the cause of its first failure, which a stream forgets. */
  class WatchedOutput : public std::streambuf
  {
  public:
    int error = 0;

  private:
    int_type
    overflow(const int_type letter) override
    {
      note(letter == traits_type::eof() || std::fputc(letter, stdout) != EOF);
      return traits_type::not_eof(letter);
    }

    int
    sync() override
    {
      note(std::fflush(stdout) == 0);
      return 0;
    }

    void
    note(const bool has_succeeded)
    {
      if (!has_succeeded && error == 0)
        error = errno;
    }
  };

  po::options_description
  flags()
  {
    po::options_description all(
      "Usage: midside FILE [flags]\n\n"
      "Solves the elliptic problem in a .prm or .json file, and bounds the error.\n"
      "Exit status: 0 done, 1 failure, 2 bad input, 3 a limit came before the tolerance.\n\nFlags",
      100);
    // clang-format off
    all.add_options()
      ("set", po::value<Strings>()->value_name("\"Section/Key=value\""), "override one key; repeatable")
      ("compare", po::value<std::string>()->value_name("\"Section/Key=a,b\""),
       "run once for each value, and join the results; write a|b if the values hold commas")
      ("check", "validate the input and say what was understood; solve nothing")
      ("resume", "go on from the checkpoint in the output directory")
      ("print-parameters", po::value<std::string>()->implicit_value("prm", "")->value_name("prm|json|markdown"),
       "print all keys, with the file's values if one is given")
      ("version", "print the version")
      ("help,h", "print this help");
    // clang-format on
    return all;
  }

  po::variables_map
  parse_command_line(const int argc, char **argv)
  {
    po::options_description all = flags();
    all.add_options()("file", po::value<std::string>());
    po::variables_map given;
    try
    {
      po::store(
        po::command_line_parser(argc, argv)
          .options(all)
          .positional(po::positional_options_description().add("file", 1))
          .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
          .run(),
        given);
    }
    catch (const po::error &error)
    {
      throw midside::InputError("command line",
                                std::string(error.what()) + ". See 'midside --help'.");
    }
    return given;
  }

  midside::Parameters
  parameters_from(const po::variables_map &given)
  {
    midside::Parameters parameters;
    midside::collectively(MPI_COMM_WORLD, [&] {
      if (given.count("file") > 0)
        parameters = midside::read_parameters(given["file"].as<std::string>());
      else if (given.count("print-parameters") == 0)
        throw midside::InputError("command line",
                                  "no parameter file is given. See 'midside --help'.");
      for (const std::string &assignment :
           given.count("set") > 0 ? given["set"].as<Strings>() : Strings())
        parameters.set(assignment);
    });
    return parameters;
  }

  ExitStatus
  execute(const po::variables_map &given, std::ostream &out)
  {
    if (given.count("help") > 0)
      out << flags();
    else if (given.count("version") > 0)
      out << "midside " << midside::version() << '\n';
    else if (given.count("print-parameters") > 0)
      out << midside::print_parameters(parameters_from(given),
                                       given["print-parameters"].as<std::string>());
    else
    {
      midside::RunOptions options;
      options.out = &out;
      options.warnings = &std::cerr;
      // mpirun feigns a terminal for a log file too.
      options.is_terminal = isatty(STDOUT_FILENO) != 0 && !midside::has_launcher();
      options.resume = given.count("resume") > 0;
      options.should_stop = [] { return stop_is_requested != 0; };
      const midside::Parameters parameters = parameters_from(given);
      if (given.count("check") > 0)
      {
        midside::check(parameters, options);
        return done;
      }
      const std::vector<midside::Result> results =
        given.count("compare") > 0
          ? midside::compare(parameters, given["compare"].as<std::string>(), options)
          : std::vector{midside::run(parameters, options)};
      for (const midside::Result &result : results)
        if (result.status == midside::Status::limit_reached)
          return limit_reached;
    }
    return done;
  }

  /** For failures that may be one rank's alone, while the others wait for it. */
  ExitStatus
  give_up(const std::string &cause)
  {
    std::cerr << "Error: " << cause << std::endl;
    if (midside::mpi::n_mpi_processes(MPI_COMM_WORLD) > 1)
      MPI_Abort(MPI_COMM_WORLD, failure);
    return failure;
  }
} // namespace

int
main(int argc, char **argv) // NOLINT(bugprone-exception-escape): only if MPI cannot start
{
  // A quota on file size is then an error of the write. Open MPI 5 writes files as it starts.
  std::signal(SIGXFSZ, SIG_IGN);
  const midside::MpiRuntime mpi(argv);
  for (const int signal : {SIGTERM, SIGUSR1})
    std::signal(signal, [](int /*signal*/) { stop_is_requested = 1; });
  std::signal(SIGPIPE, SIG_IGN); // a closed pipe is then an error, and the run writes its files

  WatchedOutput watched;
  std::ostream out(&watched);
  std::ostream silent(nullptr);
  const bool speaks = midside::is_root(MPI_COMM_WORLD);
  try
  {
    const ExitStatus status = execute(parse_command_line(argc, argv), speaks ? out : silent);
    out.flush();
    midside::on_root(MPI_COMM_WORLD, [&] {
      if (watched.error != 0)
        throw midside::RunError(std::string("cannot write to standard output: ") +
                                std::strerror(watched.error));
    });
    return status;
  }
  catch (const midside::InputError &error)
  {
    (speaks ? std::cerr : silent) << "Error: " << error.what() << std::endl;
    return bad_input;
  }
  catch (const midside::RunError &error)
  {
    (speaks ? std::cerr : silent) << "Error: " << error.what() << std::endl;
    return failure;
  }
  catch (const std::bad_alloc &)
  {
    return give_up("out of memory. Lower Refinement/Maximum unknowns, or use more machines.");
  }
  catch (const std::exception &error)
  {
    return give_up(error.what());
  }
}
