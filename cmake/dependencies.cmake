find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature MPI P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "Midside needs deal.II with ${feature}; the one in ${DEAL_II_PATH} has none.")
  endif()
endforeach()
include(${CMAKE_CURRENT_LIST_DIR}/consumer.cmake)

if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW) # Boost's own package file, as CMake 3.30 asks
endif()
find_package(Boost REQUIRED COMPONENTS program_options)
find_package(nlohmann_json 3.9 REQUIRED)

find_package(PNG 1.6 REQUIRED)
find_package(ZLIB REQUIRED)

# Optional, since a cluster may lack it: without it, Gmsh files are refused.
find_path(GMSH_INCLUDE_DIR gmsh.h HINTS ${GMSH_DIR}/include $ENV{GMSH_DIR}/include)
find_library(GMSH_LIBRARY gmsh HINTS ${GMSH_DIR}/lib $ENV{GMSH_DIR}/lib)
add_library(midside_dependencies INTERFACE)
target_link_libraries(midside_dependencies INTERFACE nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB)
if(GMSH_INCLUDE_DIR AND GMSH_LIBRARY)
  set(MIDSIDE_WITH_GMSH ON)
  target_include_directories(midside_dependencies SYSTEM INTERFACE ${GMSH_INCLUDE_DIR})
  target_link_libraries(midside_dependencies INTERFACE ${GMSH_LIBRARY})
else()
  message(STATUS "Gmsh's library was not found: .msh and .geo files will be refused.")
endif()

configure_file(${CMAKE_CURRENT_LIST_DIR}/configuration.h.in generated/base/configuration.h)
