// The exceptions that the core throws on purpose.
#pragma once

#include <exception>
#include <stdexcept>
#include <string>

namespace cyclekit {

/// The input is not valid. The message names the cause and the place.
class InputError : public std::invalid_argument {
 public:
  // Marked cold, these tell the compiler to keep the code that builds a message small.
  [[gnu::cold]] explicit InputError(const std::string& message) : std::invalid_argument(message) {}
  [[gnu::cold]] explicit InputError(const char* message) : std::invalid_argument(message) {}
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

/// The C++ runtime allocates a thread's state for exceptions at its first use, and aborts the
/// process if it cannot. A thread calls this early, so that it can still throw when memory is full.
inline void prepare_for_exceptions() { static_cast<void>(std::current_exception()); }

}  // namespace cyclekit
