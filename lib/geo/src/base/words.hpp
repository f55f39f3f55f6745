// Words and numbers in options, attributes and headers.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "support/text.hpp"

namespace ngspm::detail {

/// Tells the caller of something that was chosen or guessed.
using Note = std::function<void(const std::string&)>;

std::string trimmed(std::string_view word);

/// `from` must not be empty.
void replace_all(std::string& words, std::string_view from, std::string_view to);

/// Trims each part.
std::vector<std::string> split(std::string_view list, char separator);

/// Splits NAME=VALUE, or throws Error that quotes `option` and its `form`.
std::pair<std::string, std::string> split_assignment(const std::string& argument,
                                                     const std::string& option,
                                                     const std::string& form);

/// Nothing unless the whole word is a number. The same in every locale.
std::optional<double> to_number(std::string_view word);

/// A number and the unit that follows it, as in "12.5m", "5 %" or "3km/s"; the unit may be empty.
std::optional<std::pair<double, std::string>> number_and_unit(std::string_view word);

/// A finite number, or an Error that names `place`.
double need_number(std::string_view word, const std::string& place);

/// Whether a word is one of those that blanks separate in a list.
bool among(const std::string& word, const std::string& list);

/// Such as "A and 3 more".
std::string first_of(const std::vector<std::string>& names);

/// Hands out names that differ: a repeated "A" becomes "A_2", then "A_3".
class Names {
 public:
  enum class Case { matters, ignored };
  explicit Names(Case letters = Case::matters) : case_(letters) {}

  /// Takes a name, and says whether it was free.
  bool take(const std::string& name) {
    return taken_.insert(case_ == Case::ignored ? lower(name) : name).second;
  }

  /// Takes the name itself, or else the first free one with a number.
  std::string unique(const std::string& name);

 private:
  Case case_;
  std::set<std::string> taken_;
  std::map<std::string, int> repeats_;  ///< how many numbers each name has had
};

/// Without its dot.
std::string lower_extension(const std::string& path);

/// A path or an argument without what may be a password or a token: a URL's user and query, and the
/// value of a key such as PASSWORD. Three asterisks stand in their place.
std::string without_secrets(std::string word);

/// The message with a file's name before it, and without the secrets in that name.
std::string about_file(const std::string& path, std::string message);

/// Runs `work`, and puts the file's name before any Error.
template <class Work>
auto in_file(const std::string& path, const Work& work) {
  try {
    return work();
  } catch (const Cancelled&) {
    throw;
  } catch (const OutOfMemory& shortage) {
    throw OutOfMemory(about_file(path, shortage.what()));
  } catch (const Error& error) {
    throw Error(about_file(path, error.what()));
  }
}

}  // namespace ngspm::detail
