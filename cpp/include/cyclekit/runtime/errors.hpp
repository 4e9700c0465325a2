// The exceptions that the core throws on purpose.
#pragma once

#include <exception>
#include <stdexcept>

namespace cyclekit {

/// The input is not valid. The message names the cause and the place.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A method's tables would not fit in memory. It is thrown before they are allocated.
class TooLargeError : public InputError {
 public:
  using InputError::InputError;
};

/// The solve was stopped through `Context::cancel`.
class Cancelled : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "the solve was cancelled"; }
};

}  // namespace cyclekit
