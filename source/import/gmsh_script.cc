// Gmsh's scripting language can run programs and write files. A mesh must do neither.

#include "base/text.h"
#include "import/formats.h"

#include <regex>
#include <set>

namespace midside
{
  namespace
  {
    constexpr unsigned int max_script_files = 100;

    /**
     * Those that run programs or change files, and those that would bring in or build unchecked
     * text.
     */
    bool
    is_forbidden(const std::string &word)
    {
      static const std::set<std::string> words = {"System",
                                                  "SystemCall",
                                                  "NonBlockingSystemCall",
                                                  "OnelabRun",
                                                  "ExternalProcess",
                                                  "CommandLine",
                                                  "Plugin",
                                                  "Solver",
                                                  "Print",
                                                  "CreateDir",
                                                  "DeleteFile",
                                                  "RenameFile",
                                                  "LogFileName",
                                                  "Sleep",
                                                  "Merge",
                                                  "MergeWithBoundingBox",
                                                  "ShapeFromFile",
                                                  "StringToName",
                                                  "S2N"};
      return words.count(word) > 0;
    }

    /** For a "Compound" of these, Gmsh meshes a polygon that cuts across their joints. */
    bool
    is_entity(const std::string &word)
    {
      return word == "Curve" || word == "Line" || word == "Surface";
    }

    struct Token
    {
      std::string text;
      std::size_t line;

      bool
      is_string() const
      {
        return text[0] == '"' || text[0] == '\'';
      }
    };

    /**
     * The length of the comment, string, number, word or single character at @p at; npos if it is
     * not closed.
     */
    std::size_t
    token_length(const std::string &text, const std::size_t at)
    {
      const auto through = [&](const std::string &end, const std::size_t skip) {
        const std::size_t found = text.find(end, at + skip);
        return found == std::string::npos ? found : found + end.size() - at;
      };
      if (text.compare(at, 2, "//") == 0)
        return through("\n", 2);
      if (text.compare(at, 2, "/*") == 0)
        return through("*/", 2);
      if (text[at] == '"' || text[at] == '\'')
        return through({text[at]}, 1);
      static const std::regex number_or_word(R"(\d+\.?\d*([eE][-+]?\d+)?|[A-Za-z_]\w*)");
      std::smatch match;
      const std::string ahead = text.substr(at, 256);
      return std::regex_search(ahead, match, number_or_word, std::regex_constants::match_continuous)
               ? match.length()
               : 1;
    }

    using TokenIterator = std::vector<Token>::const_iterator;

    /** Whether a '>' stands outside the brackets of a statement. */
    bool
    is_redirected(const TokenIterator start, const TokenIterator end)
    {
      int depth = 0;
      return std::any_of(start, end, [&](const Token &token) {
        depth += static_cast<int>(token.text == "(" || token.text == "[") -
                 static_cast<int>(token.text == ")" || token.text == "]");
        return token.text == ">" && depth <= 0;
      });
    }

    /** 1 for a word that opens a block of statements, and -1 for one that closes it. */
    int
    change_of_depth(const std::string &word)
    {
      static const std::map<std::string, int> changes = {
        {"If", 1},     {"For", 1},     {"Macro", 1},  {"Function", 1},
        {"EndIf", -1}, {"EndFor", -1}, {"Return", -1}};
      return changes.count(word) > 0 ? changes.at(word) : 0;
    }

    class ScriptReader
    {
    public:
      ScriptReader(const Curves curves, Messages &warnings)
        : curves(curves)
        , warnings(warnings)
      {}

      void
      read(const Path &file, const bool is_included = false)
      {
        if (++n_files > max_script_files)
          refuse_mesh(file, "scripts include each other in a loop, or more than " +
                              std::to_string(max_script_files) + " of them.");
        const std::vector<Token> tokens = tokens_of(file);
        for (auto token = tokens.begin(); token != tokens.end(); ++token)
        {
          const auto end_of_statement = [&] {
            return std::find_if(token, tokens.end() - 1,
                                [](const Token &t) { return t.text == ";"; });
          };
          if (is_forbidden(token->text) ||
              (token->text == "Printf" && is_redirected(token, end_of_statement())))
            refuse(file, *token, "could run a command or touch other files");
          const auto next_word = [&] {
            return std::find_if(token + 1, end_of_statement(),
                                [](const Token &t) { return !trimmed(t.text).empty(); });
          };
          if (token->text == "Include")
          {
            const auto name = next_word();
            if (name == end_of_statement() || !name->is_string())
              refuse(file, *token,
                     "is allowed only with a plain file name, so that the file can be checked for "
                     "commands");
            read(resolved_path(name->text, file.parent_path()), true);
          }
          else if (token->text == "Exit") // which would end the process; this ends only the script
            script += "Abort;";
          else if (token->text == "Abort" && is_included)
            refuse(file, *token, "in an included file would end the whole script here");
          else if (token->text == "Save" || (token->text == "Compound" && curves == Curves::exact &&
                                             is_entity(next_word()->text)))
            add_once(warnings, "The script's " + token->text + " statement is skipped.");
          else
          {
            script += token->text;
            continue;
          }
          script += " ";
          token = end_of_statement();
        }
      }

      std::string script;

    private:
      [[noreturn]] static void
      refuse(const Path &file, const Token &token, const std::string &reason)
      {
        refuse_mesh(
          file, "line " + std::to_string(token.line) + ": " + in_quotes(token.text) + " " + reason +
                  ". Remove it, or mesh the script in Gmsh yourself and give the .msh file.");
      }

      static std::vector<Token>
      tokens_of(const Path &file)
      {
        const std::string text = read_text(file, mesh_file_key, max_mesh_megabytes) + "\n";
        // Gmsh skips to these words without regard for quotes, and would go on inside the string.
        // After a backslash, it is not sure which quote ends one.
        static const std::regex leaves_string(R"(\\["']$|\b(EndIf|EndFor|Else|ElseIf)\b)");
        const bool has_macros =
          text.find("Macro") != std::string::npos || text.find("Function") != std::string::npos;
        std::vector<Token> tokens;
        int depth = 0;
        for (std::size_t at = 0, line = 1; at < text.size(); at += tokens.back().text.size())
        {
          const std::size_t length = token_length(text, at);
          Token &token = tokens.emplace_back(Token{text.substr(at, length), line});
          if (length == std::string::npos ||
              (token.is_string() &&
               (length > 4096 || std::regex_search(token.text, leaves_string) ||
                (has_macros && token.text.find("Return") != std::string::npos))))
            refuse(file, token,
                   "is not closed, or is a string that Gmsh could mistake for commands");
          depth += change_of_depth(token.text);
          if (token.text == "Exit" && depth == 0) // anything may follow
          {
            tokens.push_back({";", line});
            break;
          }
          line += std::count(token.text.begin(), token.text.end(), '\n');
          if (token.text[0] == '/' &&
              length > 1) // a comment: the blanks keep Gmsh's line numbers right
            std::replace_if(
              token.text.begin(), token.text.end(),
              [](const char letter) { return letter != '\n'; }, ' ');
        }
        return tokens;
      }

      const Curves curves;
      Messages &warnings;
      unsigned int n_files = 0;
    };
  } // namespace

  std::string
  safe_gmsh_script(const Path &file, const Curves curves, Messages &warnings)
  {
    ScriptReader reader(curves, warnings);
    reader.read(file);
    return " " + reader.script; // so that Gmsh cannot take it for a file of another kind
  }
} // namespace midside
