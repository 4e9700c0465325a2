cmake_minimum_required(VERSION 3.21)
project(cyclekit VERSION 0.2.0 LANGUAGES CXX)

option(CYCLEKIT_PYTHON "Build the Python extension; pip turns this on" OFF)
option(CYCLEKIT_BENCH "Build the benchmark binary" OFF)
option(CYCLEKIT_WERROR "Treat compiler warnings as errors" OFF)
set(CYCLEKIT_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# Older compilers lack parts of C++20, and Microsoft's has no 128-bit integers or generic vectors.
set(oldest_GNU 11)
set(oldest_Clang 16)
set(oldest_AppleClang 15)
if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC" OR
   CMAKE_CXX_COMPILER_VERSION VERSION_LESS "${oldest_${CMAKE_CXX_COMPILER_ID}}")
  # CMake does not wrap a message that starts with a space.
  message(FATAL_ERROR " cyclekit needs GCC ${oldest_GNU}, Clang ${oldest_Clang} or Apple Clang "
    "${oldest_AppleClang}, or later; this is ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)

# The core is header-only. Its bounds are rigorous only under the two floating-point flags.
add_library(cyclekit_core INTERFACE)
add_library(cyclekit::core ALIAS cyclekit_core)
set_target_properties(cyclekit_core PROPERTIES EXPORT_NAME core)
target_compile_features(cyclekit_core INTERFACE cxx_std_20)
if(MSVC)  # This is clang-cl, which takes Clang's own options behind a prefix.
  set(clang_prefix /clang:)
endif()
target_compile_options(cyclekit_core INTERFACE
  ${clang_prefix}-frounding-math ${clang_prefix}-ffp-contract=off -Wno-psabi)
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC does not align the stack for AVX on Windows (its bug 54412).
  target_compile_options(cyclekit_core INTERFACE -Wa,-muse-unaligned-vector-move)
elseif(WIN32 AND NOT MINGW)
  # Microsoft's runtime cannot divide 128-bit integers or ask what the processor has. Clang's can.
  execute_process(OUTPUT_VARIABLE builtins OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY
    COMMAND ${CMAKE_CXX_COMPILER} ${clang_prefix}--rtlib=compiler-rt ${clang_prefix}-print-libgcc-file-name)
  file(TO_CMAKE_PATH "${builtins}" builtins)
  target_link_libraries(cyclekit_core INTERFACE "${builtins}")
  target_compile_definitions(cyclekit_core INTERFACE _CRT_SECURE_NO_WARNINGS)
endif()
target_link_libraries(cyclekit_core INTERFACE Threads::Threads)
target_include_directories(cyclekit_core INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# Links one of this project's own targets to the core, with its warnings and sanitizers.
function(cyclekit_configure target)
  target_link_libraries(${target} PRIVATE cyclekit::core)
  target_compile_options(${target} PRIVATE ${clang_prefix}-Wall -Wextra -Wpedantic
    $<$<BOOL:${CYCLEKIT_WERROR}>:-Werror>)
  if(CYCLEKIT_SANITIZE)
    target_compile_options(${target} PRIVATE -O1 -g1 -fno-omit-frame-pointer
      -fsanitize=${CYCLEKIT_SANITIZE} -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE -fsanitize=${CYCLEKIT_SANITIZE})
  endif()
endfunction()

if(CYCLEKIT_PYTHON OR SKBUILD)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  cyclekit_configure(_core)
  # Every file would compile pybind11 and the shared kernels again, so the files are compiled in two
  # groups. To rebuild single files quickly while you work on them, set CMAKE_UNITY_BUILD to OFF.
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(_core PROPERTIES UNITY_BUILD ON)
  endif()
  set_target_properties(_core PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS binding_sources)
    set(group others)
    if(source MATCHES "/(feedback[a-z_]*|vertex_sets|check|cycles|io)[.]cpp$")
      set(group feedback)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  # GCC inlines the most rewarding calls first, and by default stops when the code has grown by 40%.
  # Stopping at 20% shortens the build and keeps the solvers as fast. At 10% some of them slow down.
  target_compile_options(_core PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=20>)
  target_compile_definitions(_core PRIVATE CYCLEKIT_VERSION="${PROJECT_VERSION}"
    CYCLEKIT_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
  if("c++" IN_LIST CMAKE_CXX_IMPLICIT_LINK_LIBRARIES AND
     "gcc_s" IN_LIST CMAKE_CXX_IMPLICIT_LINK_LIBRARIES)
    # Debian's libc++ brings an unwinder of its own. If that is loaded ahead of GCC's, the two mix,
    # and the next exception in any other C++ extension of the process crashes it.
    target_link_libraries(_core PRIVATE gcc_s)
  endif()
  install(TARGETS _core DESTINATION cyclekit)
else()
  include(CMakePackageConfigHelpers)
  set(config_dir ${CMAKE_INSTALL_DATADIR}/cmake/cyclekit)
  file(WRITE ${PROJECT_BINARY_DIR}/cyclekitConfig.cmake [[
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/cyclekitTargets.cmake)
]])
  write_basic_package_version_file(cyclekitConfigVersion.cmake
    COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
  install(DIRECTORY cpp/include/cyclekit TYPE INCLUDE)
  install(TARGETS cyclekit_core EXPORT cyclekitTargets)
  install(EXPORT cyclekitTargets NAMESPACE cyclekit:: DESTINATION ${config_dir})
  install(FILES ${PROJECT_BINARY_DIR}/cyclekitConfig.cmake
    ${PROJECT_BINARY_DIR}/cyclekitConfigVersion.cmake DESTINATION ${config_dir})
endif()

if(CYCLEKIT_BENCH)
  add_subdirectory(bench)
endif()
