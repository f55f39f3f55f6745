#include "cli/arguments.hpp"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/program_options.hpp>
#include <cmath>

namespace ngspm::program {
namespace {

namespace po = boost::program_options;

std::vector<Option> options_of(const Verb& verb) {
  std::vector<Option> options;
  for (const OptionGroup& group : verb.groups)
    options.insert(options.end(), group.options.begin(), group.options.end());
  return options;
}

/// How many words a list such as "DX [DY]" needs, and how many it can take.
std::pair<std::size_t, std::size_t> arity_of(const std::string& values) {
  if (values.empty()) return {0, 0};
  const std::string needed = values.substr(0, values.find(" ["));
  return {std::ranges::count(needed, ' ') + 1, std::ranges::count(values, ' ') + 1};
}

/// Takes one option and its values from the front of `words`. Boost's own styles would read a
/// negative number as an option, and an operand as one more value.
std::vector<po::option> take_option(const Verb& verb, const std::vector<Verb>& all_verbs,
                                    std::vector<std::string>& words) {
  const std::string word = words.front();
  if (word.size() < 2 || word[0] != '-' || word == "--" || to_number(word)) return {};
  const std::size_t start = word[1] == '-' ? 2 : 1, equals = word.find('=');
  const std::string name = word.substr(start, equals - start);
  const std::vector<Option> options = options_of(verb);
  const auto option = std::ranges::find(options, name, &Option::name);
  if (option == options.end()) {
    for (const Verb& other : all_verbs) {
      if (std::ranges::count(options_of(other), name, &Option::name) > 0)
        fail("-", name, " is an option of ngspm ", other.name, ", and not of ", verb.name,
             "; leave it out");
    }
    std::vector<std::string> names(options.size());
    std::ranges::transform(options, names.begin(), &Option::name);
    fail("ngspm ", verb.name, " has no option -", name, "; did you mean -",
         Error::likely(name, names), "? See ngspm ", verb.name, " --help");
  }
  words.erase(words.begin());
  if (equals != std::string::npos) words.insert(words.begin(), word.substr(equals + 1));

  const auto [least, most] = arity_of(option->values);
  std::size_t count = std::min(least, words.size());
  while (count < std::min(most, words.size()) && to_number(words[count])) ++count;
  const auto comes_next = [&](const Option& other) { return is_option(words[0], other.name); };
  if (count > 0 && equals == std::string::npos && std::ranges::any_of(options, comes_next))
    count = 0;
  if (count < least || (most == 0 && equals != std::string::npos))
    fail("-", name, " takes ", most ? option->values : "no value", "; correct it");
  const auto end = words.begin() + static_cast<std::ptrdiff_t>(count);
  // To Boost every option has one value, so several travel joined.
  const std::string value = most == 0 ? "on" : joined({words.begin(), end}, " ");
  words.erase(words.begin(), end);
  return {po::option(name, {value})};
}

po::options_description describe(const std::vector<Option>& options) {
  po::options_description description;
  for (const Option& option : options)
    description.add_options()(option.name.c_str(), po::value<std::string>());
  return description;
}

std::string quoted(const std::string& word) {
  const auto plain = [](char c) {
    return std::isalnum(c, std::locale::classic()) ||
           std::string_view("_-+=.,:/@%").find(c) != std::string_view::npos;
  };
  return !word.empty() && std::ranges::all_of(word, plain)
             ? word
             : "'" + boost::replace_all_copy(word, "'", "'\\''") + "'";
}

std::string wrapped(const std::string& words, std::size_t indent) {
  constexpr std::size_t kWidth = 100;
  std::string result;
  std::size_t column = indent;
  for (const std::string& word : split(words, ' ')) {
    const bool breaks = column + word.size() >= kWidth;
    result += breaks ? "\n" + std::string(indent, ' ') : column > indent ? " " : "";
    result += word;
    column = (breaks ? indent : column) + word.size() + 1;
  }
  return result;
}

}  // namespace

Arguments::Arguments(const Verb& verb, const std::vector<std::string>& words,
                     const std::vector<Verb>& all_verbs)
    : command_line_("ngspm " + verb.name) {
  for (const std::string& word : words) command_line_ += " " + quoted(word);
  parse(verb, words, all_verbs);
  if (operands_.empty() && verb.implied) parse(verb, verb.implied(*this), all_verbs);
  const auto [least, most] = arity_of(verb.operands);
  if (operands_.size() < least || operands_.size() > most) {
    const bool loose = (has("source") || has("receiver")) &&
                       std::ranges::any_of(operands_, [](const std::string& word) {
                         return to_number(word).has_value();
                       });
    fail("ngspm ", verb.name, " takes ", verb.operands, ", and was given ",
         operands_.empty() ? "none" : joined(operands_, " "),
         loose ? "; join a point's coordinates with commas"
               : text("; see ngspm ", verb.name, " --help"));
  }
}

void Arguments::parse(const Verb& verb, const std::vector<std::string>& words,
                      const std::vector<Verb>& all_verbs) {
  const std::vector<Option> options = options_of(verb);
  const po::options_description description = describe(options);
  const auto parsed =
      po::command_line_parser(words)
          .options(description)
          .style(po::command_line_style::allow_long | po::command_line_style::long_allow_next)
          .extra_style_parser(
              [&](std::vector<std::string>& left) { return take_option(verb, all_verbs, left); })
          .run();
  for (const po::option& option : parsed.options) {
    if (option.string_key.empty()) {
      operands_.insert(operands_.end(), option.value.begin(), option.value.end());
      continue;
    }
    const Option& known = *std::ranges::find(options, option.string_key, &Option::name);
    if (has(known.name) && known.count == Option::Count::once && !known.values.empty())
      fail("-", known.name, " is given twice; leave one out");
    for (const std::string& value :
         arity_of(known.values).second > 1 ? split(option.value[0], ' ') : option.value)
      given_.emplace_back(known.name, value);
  }
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  std::vector<std::string> values;
  for (const auto& [option, value] : given_) {
    if (option == name) values.push_back(value);
  }
  return values;
}

std::string Arguments::word(const std::string& name, const std::string& otherwise) const {
  return has(name) ? all(name).front() : otherwise;
}

std::vector<double> Arguments::numbers(const std::string& name) const {
  std::vector<double> values;
  for (const std::string& value : all(name)) values.push_back(need_number(value, "-" + name));
  return values;
}

std::optional<double> Arguments::number(const std::string& name) const {
  return has(name) ? std::optional(numbers(name).front()) : std::nullopt;
}

int Arguments::whole_number(const std::string& name, int least, int most, int otherwise) const {
  const std::optional<double> value = number(name);
  if (!value) return otherwise;
  if (*value < least || *value > most || *value != std::floor(*value))
    fail("-", name, " is ", *value, "; give a whole number from ", least, " to ", most);
  return static_cast<int>(*value);
}

std::size_t Arguments::choice(const std::string& name,
                              const std::vector<std::string>& choices) const {
  return choose(name, word(name, choices.front()), choices);
}

bool is_option(const std::string& word, const std::string& name) {
  return word == "-" + name || word == "--" + name;
}

std::size_t choose(const std::string& option, const std::string& word,
                   const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, lower(word), lower);
  if (found == choices.end())
    fail("-", option, " ", word, " is not one of ", joined(choices), "; did you mean ",
         Error::likely(word, choices), "?");
  return found - choices.begin();
}

std::string help_for(const Verb& verb) {
  constexpr std::size_t kIndent = 28;
  std::string help =
      text("Usage: ngspm ", verb.name, " [options] ", verb.operands, "\n\n", verb.summary, "\n");
  for (const OptionGroup& group : verb.groups) {
    help += text("\n", group.title, ":\n");
    for (const Option& option : group.options) {
      const std::string left = text("  -", option.name, " ", option.values);
      help += left + (left.size() < kIndent ? std::string(kIndent - left.size(), ' ')
                                            : "\n" + std::string(kIndent, ' '));
      help +=
          wrapped(option.help + (option.count == Option::Count::repeatable ? " Repeatable." : ""),
                  kIndent) +
          "\n";
    }
  }
  return text(help, "\nExamples:\n  ", joined(verb.examples, "\n  "), "\n");
}

}  // namespace ngspm::program
