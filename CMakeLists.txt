cmake_minimum_required(VERSION 3.18)

# Not so under FetchContent or add_subdirectory().
string(COMPARE EQUAL ${CMAKE_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR} is_main_project)
if(is_main_project AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
project(midside VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Nonconforming finite elements with guaranteed error bounds")

option(MIDSIDE_TESTS "Build the tests" OFF)
option(MIDSIDE_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
option(MIDSIDE_USE_PETSC "Offer BoomerAMG where deal.II has PETSc with hypre" ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/setup_target.cmake)

file(GLOB sources CONFIGURE_DEPENDS source/*/*.cc)
add_library(midside SHARED ${sources})
add_library(midside::midside ALIAS midside)
set_target_properties(midside PROPERTIES DEBUG_POSTFIX .g
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
midside_setup_target(midside)
midside_pass_on_deal_ii(midside)
midside_compile_by_folder(midside ${sources})
# Without this, GCC inlines no exported function, since another library might replace it.
target_compile_options(midside PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_include_directories(midside
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_precompile_headers(midside PRIVATE cmake/precompiled.h)
target_link_libraries(midside $<BUILD_INTERFACE:midside_dependencies>)

add_executable(midside_program source/main.cc source/huge_pages.cc)
midside_setup_target(midside_program)
set_target_properties(midside_program PROPERTIES OUTPUT_NAME midside)
target_link_libraries(midside_program midside Boost::program_options)

include(cmake/install.cmake)
if(is_main_project)
  include(cmake/documentation.cmake)
else()
  midside_watch_links(${MIDSIDE_FLAVOUR} ${CMAKE_SOURCE_DIR})
endif()

if(MIDSIDE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
