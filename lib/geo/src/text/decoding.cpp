#include "text/decoding.hpp"

#include <cpl_string.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>

#include "base/gdal_support.hpp"
#include "base/words.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

std::string taken(char* owned) {
  std::string result = owned ? owned : "";
  CPLFree(owned);
  return result;
}

/// UTF-16 or UTF-32, by its mark or by the zero bytes beside its first letter.
std::optional<std::string> from_wide(const std::string& bytes) {
  if (bytes.size() < 4) return std::nullopt;
  const bool big = bytes.starts_with("\xFE\xFF") || bytes[0] == 0;
  if (!big && !bytes.starts_with("\xFF\xFE") && bytes[1] != 0) return std::nullopt;
  const std::size_t width = bytes[big ? 0 : 2] == 0 && bytes[big ? 1 : 3] == 0 ? 4 : 2;
  std::wstring letters;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    unsigned code = 0;
    for (std::size_t n = 0; n < width; ++n)
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big ? n : width - 1 - n)]);
    if (code >> 10 == 0x37 && !letters.empty() &&
        letters.back() >> 10 == 0x36) {  // the second of a surrogate pair
      letters.back() =
          static_cast<wchar_t>(0x10000 + ((letters.back() & 0x3FF) << 10 | (code & 0x3FF)));
    } else {
      if (code == 0 || code > 0x10FFFF)
        fail("it is not a text file; check its format and its extension");
      letters.push_back(static_cast<wchar_t>(code));
    }
  }
  return taken(CPLRecodeFromWChar(letters.c_str(), "WCHAR_T", CPL_ENC_UTF8));
}

}  // namespace

std::string read_bytes(const std::string& path) {
  if (path.starts_with("/vsi")) {
    const GdalErrors errors;
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    // Without its limit, GDAL keeps standard input, which may then be read again.
    const char* name = path == "/vsistdin/" ? "/vsistdin?buffer_limit=-1" : path.c_str();
    const bool read = VSIIngestFile(nullptr, name, &bytes, &size, -1) != 0;
    const std::unique_ptr<GByte, void (*)(void*)> owned(bytes, VSIFree);
    errors.check(read, "it cannot be read", "check its name");
    return {bytes, bytes + size};
  }
  std::ifstream file(path, std::ios::binary);
  std::error_code error;
  if (!file || std::filesystem::is_directory(path, error))
    fail("it cannot be read (", file ? "it is a folder" : std::strerror(errno),
         "); check its name");
  const auto size = std::filesystem::file_size(path, error);
  if (!error) require_memory(8.0 * static_cast<double>(size), "reading it as text");
  return {std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>()};
}

std::string decode(std::string bytes, bool& guessed) {
  const GdalErrors quiet;
  if (std::optional<std::string> wide = from_wide(bytes)) bytes = std::move(*wide);
  if (bytes.find('\0') != std::string::npos)
    fail("it is not a text file; check its format and its extension");
  guessed = !CPLIsUTF8(bytes.c_str(), -1);
  if (guessed) bytes = taken(CPLRecode(bytes.c_str(), "CP1252", CPL_ENC_UTF8));
  // Marks, line ends, and the blanks and minus signs that word processors put in.
  for (const auto& [from, to] : {std::pair{"\uFEFF", ""},
                                 {"\r\n", "\n"},
                                 {"\r", "\n"},
                                 {"\u00A0", " "},
                                 {"\u2212", "-"},
                                 {"\x1A", ""}}) {
    replace_all(bytes, from, to);
  }
  return bytes;
}

}  // namespace ngspm::detail
