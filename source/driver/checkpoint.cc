#include "driver/checkpoint.h"

#include "base/text.h"
#include "driver/keys.h"
#include "mesh/refinement_history.h"
#include "output/records.h"

#include <boost/crc.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include <fstream>

namespace midside
{
  namespace
  {
    constexpr int checkpoint_format = 1;
    constexpr std::uintmax_t max_checkpoint_megabytes = 1U << 16U;
    const char *const resume_flag = "--resume";
    /** A checkpoint without this key is on the polygon, as are those of a run that resumes it. */
    const char *const curves_key = "Mesh/Curves";

    Path
    folder_of(const Parameters &parameters)
    {
      return Path(parameters.output.directory) / "checkpoint";
    }

    std::uint32_t
    checksum(const std::string &bytes)
    {
      boost::crc_32_type crc;
      crc.process_bytes(bytes.data(), bytes.size());
      return crc.checksum();
    }

    /** The values of the keys that make a run what it is. Input files count by their content. */
    Json
    identity_of(Parameters parameters)
    {
      const Keys keys = keys_of(parameters);
      Json identity;
      for (const Key &key : keys.all())
      {
        const bool may_change =
          key.section == "Solver" || key.section == "Output" ||
          (key.section == "Refinement" && key.name != "Strategy" && key.name != "Fraction");
        if (may_change)
          continue;
        std::string value = key.get();
        if (key.is_input_file && !value.empty())
          value = "a file with the checksum " +
                  std::to_string(checksum(read_bytes(value, key.path(), max_checkpoint_megabytes)));
        identity[key.path()] = value;
      }
      return identity;
    }

    /** A key that is newer than the checkpoint had its default then, except for the curves. */
    void
    check_identity(const Json &stored, const Parameters &parameters)
    {
      const auto without_blanks = [](std::string text) {
        return text.erase(std::remove(text.begin(), text.end(), ' ') - text.begin());
      };
      Json defaults = identity_of({});
      defaults[curves_key] = "polygon";
      const Json current = identity_of(parameters);
      for (const auto &item : current.items())
      {
        const std::string before =
          stored.value(item.key(), defaults.at(item.key()).get<std::string>());
        const std::string now = item.value();
        if (without_blanks(before) != without_blanks(now))
          throw InputError(item.key(), "the checkpoint is of another problem: it has " +
                                         in_quotes(before) + " here, not " + in_quotes(now) +
                                         ". Restore the value, or start afresh without --resume.");
      }
    }

    Path
    part_of(const Path &checkpoint, const std::size_t rank)
    {
      return checkpoint / ("refined-" + std::to_string(rank) + ".txt");
    }

    Path
    guess_of(const Path &checkpoint, const std::size_t rank)
    {
      return checkpoint / ("guess-" + std::to_string(rank) + ".bin");
    }

    /** The finished checkpoints, newest first. */
    std::vector<Path>
    checkpoints_in(const Path &folder)
    {
      std::vector<Path> found;
      std::error_code ignored;
      for (const auto &entry : std::filesystem::directory_iterator(folder, ignored))
        if (entry.path().filename().string().rfind("cycle-", 0) == 0 &&
            !entry.path().has_extension())
          found.push_back(entry.path());
      std::sort(found.begin(), found.end(), std::greater<>());
      return found;
    }

    /** The state of a checkpoint whose files all match their checksums; else null. */
    Json
    verified_state(const Path &checkpoint)
    {
      const auto content = [](const Path &file) {
        std::error_code ignored;
        return std::filesystem::is_regular_file(file, ignored)
                 ? read_bytes(file, resume_flag, max_checkpoint_megabytes)
                 : std::string();
      };
      const Json file = Json::parse(content(checkpoint / "state.json"), nullptr, false);
      if (!file.is_object() || !file.contains("format") || !file.contains("state") ||
          !file.contains("checksum"))
        return nullptr;
      if (file["format"].is_number_integer() && file["format"] > checkpoint_format)
        throw InputError(resume_flag, in_quotes(checkpoint) + " has the format " +
                                        file["format"].dump() + ", which needs a newer Midside.");
      if (file["checksum"] != checksum(json_text(file["state"])))
        return nullptr;
      const Json &parts = file["state"].at("parts");
      for (std::size_t rank = 0; rank < parts.size(); ++rank)
        if (parts[rank].at("checksum") != checksum(content(part_of(checkpoint, rank))) ||
            (parts[rank].contains("guess") &&
             parts[rank]["guess"] != checksum(content(guess_of(checkpoint, rank)))))
          return nullptr;
      return file["state"];
    }

    void
    visit_level(const Path &checkpoint,
                const Json &parts,
                const unsigned int level,
                const AddressVisitor &visit)
    {
      for (std::size_t rank = 0; rank < parts.size(); ++rank)
      {
        const Json &starts = parts[rank].at("levels");
        std::ifstream file(part_of(checkpoint, rank), std::ios::binary);
        std::string text(
          starts.at(level + 1).get<std::size_t>() - starts.at(level).get<std::size_t>(), ' ');
        if (!file.seekg(starts.at(level).get<std::streamoff>())
               .read(text.data(), static_cast<std::streamsize>(text.size())))
          throw RunError("cannot read " + in_quotes(part_of(checkpoint, rank)) + ".");
        std::istringstream lines(text);
        for (CellAddress address; lines >> address.coarse_cell >> address.path;)
          visit(address);
      }
    }
  } // namespace

  Checkpoints::Checkpoints(const Setup &setup, MPI_Comm communicator)
    : setup(setup)
    , communicator(communicator)
    , folder(folder_of(setup.parameters))
  {}

  bool
  Checkpoints::are_only_begun() const
  {
    bool is_begun = false;
    on_root(communicator, [&] {
      std::error_code ignored;
      is_begun = std::filesystem::is_directory(folder, ignored) && checkpoints_in(folder).empty();
    });
    return on_any_rank(is_begun, communicator);
  }

  bool
  Checkpoints::is_on_polygon(const Parameters &parameters, MPI_Comm communicator)
  {
    bool lacks_key = false;
    on_root(communicator, [&] {
      for (const Path &checkpoint : checkpoints_in(folder_of(parameters)))
        if (const Json state = verified_state(checkpoint); !state.is_null())
        {
          lacks_key = !state.at("parameters").contains(curves_key);
          return;
        }
    });
    return on_any_rank(lacks_key, communicator);
  }

  void
  Checkpoints::write(const Mesh &mesh,
                     const Table &table,
                     const Unconfirmed &unconfirmed,
                     const std::optional<CarriedFunction> &guess) const
  {
    const auto name_of = [&](const std::size_t cycle) {
      return folder / ("cycle-" + dealii::Utilities::int_to_string(cycle, 6));
    };
    const Path finished = name_of(table.size() - 1);
    const Path draft = finished.string() + ".part";
    std::error_code ignored;
    on_root(communicator, [&] {
      std::filesystem::remove_all(draft, ignored);
      prepare_directory(draft);
    });

    std::string text;
    std::vector<std::size_t> starts = {0};
    for (const std::vector<CellAddress> &of_level : refined_cells(mesh.triangulation))
    {
      for (const CellAddress &address : of_level)
        text += std::to_string(address.coarse_cell) + " " + std::to_string(address.path) + "\n";
      starts.push_back(text.size());
    }
    Json own_part = {{"checksum", checksum(text)}, {"levels", starts}};
    collectively(communicator, [&] {
      const unsigned int rank = mpi::this_mpi_process(communicator);
      write_file(part_of(draft, rank), text);
      if (!guess)
        return;
      const std::string bytes = guess->bytes();
      own_part["guess"] = checksum(bytes);
      write_file(guess_of(draft, rank), bytes);
    });
    const std::vector<std::string> parts = mpi::gather(communicator, own_part.dump());

    on_root(communicator, [&] {
      Json state = {{"parameters", identity_of(setup.parameters)},
                    {"table", Json::array()},
                    {"parts", Json::array()}};
      if (setup.is_on_polygon)
        state["parameters"].erase(curves_key);
      for (const Row &row : table)
        state["table"].push_back(as_json(row));
      for (const std::string &part : parts)
        state["parts"].push_back(Json::parse(part));
      for (const auto &[total, goal, is_exact] : unconfirmed) // an array only for several goals
        (unconfirmed.size() == 1 ? state["unconfirmed"] : state["unconfirmed"].emplace_back()) = {
          {"total", total}, {"goal", goal}, {"is_exact", is_exact}};
      write_file(draft / "state.json", json_text({{"format", checkpoint_format},
                                                  {"checksum", checksum(json_text(state))},
                                                  {"state", state}}));
      std::filesystem::remove_all(finished, ignored);
      std::error_code error;
      std::filesystem::rename(draft, finished, error);
      if (error)
        throw RunError("cannot write " + in_quotes(finished) + ": " + error.message());
      for (const Path &other : checkpoints_in(folder))
        if (other != finished && (table.size() < 2 || other != name_of(table.size() - 2)))
          std::filesystem::remove_all(other, ignored);
    });
  }

  Resumption
  Checkpoints::restore(Forest &forest) const
  {
    Resumption resumed;
    std::string found;
    std::string state_text;
    on_root(communicator, [&] {
      for (const Path &checkpoint : checkpoints_in(folder))
      {
        if (const Json state = verified_state(checkpoint); !state.is_null())
        {
          check_identity(state.at("parameters"), setup.parameters);
          found = checkpoint;
          state_text = json_text(state);
          return;
        }
        resumed.warnings.push_back("The checkpoint " + in_quotes(checkpoint) +
                                   " is damaged, so the one before it is taken.");
      }
      throw InputError(resume_flag,
                       "there is no " + std::string(resumed.warnings.empty() ? "" : "undamaged ") +
                         "checkpoint in " + in_quotes(folder) +
                         ". Start without --resume, and with Output/Checkpoint = true.");
    });
    found = mpi::broadcast(communicator, found);
    resumed.warnings = mpi::broadcast(communicator, resumed.warnings);
    const Json state = Json::parse(mpi::broadcast(communicator, state_text));
    for (const Json &row : state.at("table"))
      resumed.table.push_back(row_from_json(row));
    resumed.cycle = resumed.table.size() - 1;
    if (const auto stored = state.find("unconfirmed"); stored != state.end())
      for (const Json &entry : stored->is_array() ? *stored : Json::array({*stored}))
        resumed.unconfirmed.push_back({entry.at("total"), entry.at("goal"), entry.at("is_exact")});

    if (setup.marking.strategy == Strategy::uniform)
    {
      if (setup.recovery.looks_back() && resumed.cycle > 0)
        --resumed.cycle;
      for (unsigned int cycle = 0; cycle < resumed.cycle; ++cycle)
        forest.refine_uniformly();
    }
    else
      replay_refinement(forest, state.at("parts").at(0).at("levels").size() - 2,
                        [&](const unsigned int level, const AddressVisitor &visit) {
                          visit_level(found, state.at("parts"), level, visit);
                        });
    // The format keeps the number of cells nowhere but in its table.
    if (static_cast<double>(forest.triangulation().n_global_active_cells()) !=
        resumed.table[resumed.cycle].at("cells"))
      throw InputError(
        resume_flag,
        "the mesh of " + in_quotes(found) +
          " does not arise from this start mesh. Has a file that the mesh depends on changed?");

    if (const Json &parts = state.at("parts"); parts.at(0).contains("guess"))
      collectively(communicator, [&] {
        std::string bytes;
        for (std::size_t part = mpi::this_mpi_process(communicator); part < parts.size();
             part += mpi::n_mpi_processes(communicator))
          bytes += read_bytes(guess_of(found, part), resume_flag, max_checkpoint_megabytes);
        resumed.guess.emplace(bytes, forest.coarse(), setup.element.n_unknowns());
      });
    return resumed;
  }
} // namespace midside
