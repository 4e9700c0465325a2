# The checks that need no Python, as a project that can be cross-compiled. See .ci/windows.
cmake_minimum_required(VERSION 3.21)
project(cyclekit_checks LANGUAGES CXX)

set(CYCLEKIT_CHECKOUT ${PROJECT_SOURCE_DIR}/../.. CACHE PATH "The checkout of cyclekit to check")
set(CYCLEKIT_WERROR ON CACHE BOOL "")
add_subdirectory(${CYCLEKIT_CHECKOUT} cyclekit EXCLUDE_FROM_ALL)

enable_testing()
foreach(name families_check rounding_check sort_check system_check)
  add_executable(${name} ${name}.cpp)
  cyclekit_configure(${name})
endforeach()
add_test(NAME families COMMAND families_check)
add_test(NAME rounding COMMAND rounding_check)
add_test(NAME sort COMMAND sort_check)
add_test(NAME system COMMAND system_check groups)
