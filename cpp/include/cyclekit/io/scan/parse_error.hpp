// How the parsers report bad text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "cyclekit/runtime/errors.hpp"

namespace cyclekit::io {

/// Lines are counted from 1.
using LineNumber = std::uint64_t;

/// The text is not valid. The message starts with the line, and the caller adds the file's name.
class ParseError : public InputError {
 public:
  ParseError(LineNumber line, const std::string& cause)
      : InputError("line " + std::to_string(line) + ": " + cause), line_(line) {}

  [[nodiscard]] LineNumber line() const { return line_; }

  /// Returns the message without its line.
  [[nodiscard]] std::string_view cause() const {
    return std::string_view(what()).substr(("line " + std::to_string(line_) + ": ").size());
  }

 private:
  LineNumber line_;
};

/// Returns the start of a cell in quotes, short enough for a message. It need not be UTF-8.
inline std::string excerpt(std::string_view cell) {
  constexpr std::size_t kLongest = 40;
  std::string text = "'";
  for (const char byte : cell.substr(0, kLongest)) {
    text += static_cast<unsigned char>(byte) < ' ' ? '?' : byte;
  }
  return text + (cell.size() > kLongest ? "...'" : "'");
}

}  // namespace cyclekit::io
