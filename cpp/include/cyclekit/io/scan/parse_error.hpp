// How the parsers report bad text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "cyclekit/runtime/errors.hpp"

namespace cyclekit::io {

/// A line's position in its file, from 1.
using LineNumber = std::uint64_t;

/// Bad text. The message starts with the line; the caller knows the file and adds it.
class ParseError : public InputError {
 public:
  ParseError(LineNumber line, const std::string& cause)
      : InputError("line " + std::to_string(line) + ": " + cause) {}
};

/// The start of a cell in quotes, short enough for a message. The bytes need not be UTF-8.
inline std::string excerpt(std::string_view cell) {
  constexpr std::size_t kLongest = 40;
  std::string text = "'";
  for (const char byte : cell.substr(0, kLongest)) {
    text += static_cast<unsigned char>(byte) < ' ' ? '?' : byte;
  }
  return text + (cell.size() > kLongest ? "...'" : "'");
}

}  // namespace cyclekit::io
