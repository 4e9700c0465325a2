// cyclekit-bench COMMAND [ARGUMENTS]: runs one of the registered benchmark commands.
#include <cstdio>
#include <exception>
#include <string_view>

#include "harness.hpp"

namespace {

using cyclekit::bench::Arguments;
using cyclekit::bench::Command;

Arguments parse(const Command& command, std::span<char*> words) {
  Arguments arguments;
  for (const std::string word : words) {
    if (!word.starts_with("--")) {
      arguments.positional.push_back(word);
      continue;
    }
    const std::size_t equals = word.find('=');
    const std::string option = word.substr(0, equals);
    if (std::string_view(command.usage).find(option) == std::string_view::npos) {
      throw cyclekit::InputError("unknown option " + option);
    }
    arguments.options[option.substr(2)] =
        equals == std::string::npos ? "" : word.substr(equals + 1);
  }
  return arguments;
}

}  // namespace

int main(int count, char** words) try {
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
  for (const Command* command = Command::first; command != nullptr; command = command->next) {
    if (count > 1 && std::string_view(words[1]) == command->name) {
      return command->run(parse(*command, {words + 2, words + count}));
    }
  }
  for (const Command* command = Command::first; command != nullptr; command = command->next) {
    std::fprintf(stderr, "cyclekit-bench %s %s\n", command->name, command->usage);
  }
  return 2;
} catch (const std::exception& error) {
  std::fprintf(stderr, "cyclekit-bench: %s\n", error.what());
  return 2;
}
