file(GLOB bench_sources CONFIGURE_DEPENDS cpp/*.cpp)
add_executable(cyclekit-bench ${bench_sources})
cyclekit_configure(cyclekit-bench)

# Both peers are optional.
find_path(LEMON_INCLUDE_DIR lemon/howard_mmc.h)
find_library(LEMON_LIBRARY lemon)
if(LEMON_INCLUDE_DIR AND LEMON_LIBRARY)
  target_include_directories(cyclekit-bench SYSTEM PRIVATE ${LEMON_INCLUDE_DIR})
  target_link_libraries(cyclekit-bench PRIVATE ${LEMON_LIBRARY})
  target_compile_definitions(cyclekit-bench PRIVATE CYCLEKIT_HAVE_LEMON)
endif()
find_path(BOOST_GRAPH_INCLUDE_DIR boost/graph/howard_cycle_ratio.hpp)
if(BOOST_GRAPH_INCLUDE_DIR)
  target_include_directories(cyclekit-bench SYSTEM PRIVATE ${BOOST_GRAPH_INCLUDE_DIR})
  target_compile_definitions(cyclekit-bench PRIVATE CYCLEKIT_HAVE_BOOST)
endif()

# The peers get the compiler's usual floating-point freedom, which the core gives up.
set_source_files_properties(cpp/lemon.cpp cpp/boost.cpp PROPERTIES
  COMPILE_OPTIONS "-fno-rounding-math;-ffp-contract=fast")
