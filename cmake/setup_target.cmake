if(is_main_project)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# Which of deal.II's two libraries is linked.
set(MIDSIDE_FLAVOUR Release)
if(NOT DEAL_II_BUILD_TYPE MATCHES "Release" OR
   (CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug"))
  set(MIDSIDE_FLAVOUR Debug)
endif()

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Without this sloppiness, ccache passes over every file that uses the precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env
      CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
      CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 CCACHE_DEPEND=1 ${CCACHE_PROGRAM})
endif()

# deal.II's flags ask for full debug information and for unrolling every loop. Both cost much
# compile time, and the unrolling gains nothing here.
set(DEAL_II_CXX_FLAGS_RELEASE "-O2 -g0 -fno-math-errno")
set(CMAKE_CXX_FLAGS_RELEASE "")

# For targets that are built from this tree and may see the private headers.
function(midside_setup_target target)
  string(TOUPPER ${MIDSIDE_FLAVOUR} flavour)
  deal_ii_setup_target(${target} ${flavour})
  if(MIDSIDE_FLAVOUR STREQUAL Debug) # privately, so that a user's program can still be debugged
    target_compile_options(${target} PRIVATE -Og -g1)
  endif()
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/source ${PROJECT_BINARY_DIR}/generated)
  target_compile_options(${target} PRIVATE -Wno-missing-braces)
  if(MIDSIDE_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# deal.II's headers cost seconds in each translation unit, even precompiled. So each folder is one
# unit, and the file-local names within a folder must differ.
function(midside_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(file ${ARGN})
    get_filename_component(folder ${file} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  # GCC takes an included source file for a header when it sees file-local types as members.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()
