// A verb's options, parsed as GDAL's utilities parse theirs.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/words.hpp"

namespace ngspm::program {

struct Option {
  enum class Count { once, repeatable };

  std::string name;

  /// A word per value, none for a switch. An option of several values takes numbers only, and
  /// those in brackets may be left out.
  std::string values;
  std::string help;
  Count count = Count::once;
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

class Arguments;

struct Verb {
  std::string name, operands, summary;
  std::vector<OptionGroup> groups;
  std::vector<std::string> examples;
  void (*run)(const Arguments&);

  /// Further words, operands among them, that the options imply when no operand is given.
  std::vector<std::string> (*implied)(const Arguments&) = nullptr;
};

class Arguments {
 public:
  /// `words` follow the verb. Throws Error for an unknown option or a wrong number of operands; it
  /// says so if the option belongs to another of `all_verbs`.
  Arguments(const Verb& verb, const std::vector<std::string>& words,
            const std::vector<Verb>& all_verbs);

  bool has(const std::string& name) const { return !all(name).empty(); }

  /// The values of every use, in order.
  std::vector<std::string> all(const std::string& name) const;
  std::string word(const std::string& name, const std::string& otherwise = "") const;
  std::vector<double> numbers(const std::string& name) const;
  std::optional<double> number(const std::string& name) const;
  int whole_number(const std::string& name, int least, int most, int otherwise) const;

  /// The place of the value among these, in any letter case.
  std::size_t choice(const std::string& name, const std::vector<std::string>& choices) const;

  /// Empty if it was left out.
  std::string operand(std::size_t n) const { return n < operands_.size() ? operands_[n] : ""; }

  /// Whether an output goes to standard output, where nothing else may then be printed.
  bool pipes_output() const { return command_line_.find("/vsistdout") != std::string::npos; }

  /// As it could be typed again.
  const std::string& command_line() const { return command_line_; }

 private:
  void parse(const Verb& verb, const std::vector<std::string>& words,
             const std::vector<Verb>& all_verbs);

  std::vector<std::pair<std::string, std::string>> given_;
  std::vector<std::string> operands_;
  std::string command_line_;
};

/// Whether a word is this option, with one dash or two.
bool is_option(const std::string& word, const std::string& name);

/// The place of a word among choices, in any letter case; or an Error that names the option.
std::size_t choose(const std::string& option, const std::string& word,
                   const std::vector<std::string>& choices);

std::string help_for(const Verb& verb);

}  // namespace ngspm::program
