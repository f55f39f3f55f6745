// Writes the man page and the shell completion from the verbs' own option tables, at build time.
#include <fstream>
#include <ngspm/solver.hpp>

#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

std::string roff(const std::string& words) {
  std::string result;
  for (const char c : words) result += c == '-' ? "\\-" : std::string(1, c);
  return result;
}

void write_man_page(std::ostream& out) {
  out << R"(.TH NGSPM 1 "" "ngspm )" << version()
      << "\"\n.SH NAME\nngspm \\- seismic traveltimes in anisotropic media\n.SH "
         "SYNOPSIS\n";
  for (const Verb& verb : all_verbs())
    out << ".B ngspm " << verb.name << "\n[options] " << verb.operands << "\n.br\n";
  out << ".SH DESCRIPTION\nOptions take one dash or two, and may stand anywhere. The exit status "
         "is 0 on success and 1 on failure.\n"
      << roff("--config KEY VALUE, --formats and --version are as in GDAL.\n");
  for (const Verb& verb : all_verbs()) {
    out << ".SH ngspm " << verb.name << "\n" << roff(verb.summary) << "\n";
    for (const OptionGroup& group : verb.groups) {
      out << ".SS " << group.title << "\n";
      for (const Option& option : group.options)
        out << ".TP\n\\fB\\-" << option.name << "\\fR " << roff(option.values) << "\n"
            << roff(option.help) << "\n";
    }
    out << ".SS Examples\n.nf\n" << roff(joined(verb.examples, "\n")) << "\n.fi\n";
  }
}

void write_completion(std::ostream& out) {
  std::vector<std::string> verbs;
  std::string cases;
  for (const Verb& verb : all_verbs()) {
    verbs.push_back(verb.name);
    std::string options = "--help";
    for (const OptionGroup& group : verb.groups) {
      for (const Option& option : group.options) {
        options += " -" + option.name;
        const bool choices = option.values.find('|') != std::string::npos &&
                             option.values.find('=') == std::string::npos;
        if (choices)
          cases += text("    ", verb.name, ":-", option.name, ":*) words='",
                        joined(split(option.values, '|'), " "), "' ;;\n");
      }
    }
    cases += text("    ", verb.name, ":*:-*) words='", options, "' ;;\n");
  }
  out << "_ngspm() {\n  local words= word=${COMP_WORDS[COMP_CWORD]}\n  case "
         "${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD - 1]}:$word in\n"
      << cases << "  esac\n  [ \"$COMP_CWORD\" = 1 ] && words='" << joined(verbs, " ")
      << " --help --formats --version'\n"
      << "  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\ncomplete -o default "
         "-F _ngspm ngspm\n";
}

}  // namespace
}  // namespace ngspm::program

int main(int count, char** words) {
  if (count != 3) return 1;
  std::ofstream page(words[1]), completion(words[2]);
  ngspm::program::write_man_page(page);
  ngspm::program::write_completion(completion);
  return page.flush() && completion.flush() ? 0 : 1;
}
