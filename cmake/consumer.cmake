# What a project needs that links Midside, from an installed package or from the sources.

cmake_policy(VERSION 3.18) # for these functions, whatever the project asks for
include(${CMAKE_CURRENT_LIST_DIR}/linker.cmake)

# deal_ii_setup_target() keeps deal.II's headers and linker flags to the target itself. The default
# linker needs minutes for deal.II's library.
function(midside_pass_on_deal_ii target)
  separate_arguments(options NATIVE_COMMAND "${DEAL_II_LINKER_FLAGS}")
  foreach(option ${options})
    set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_OPTIONS $<BUILD_INTERFACE:${option}>)
  endforeach()
  foreach(directory ${DEAL_II_INCLUDE_DIRS})
    foreach(property INTERFACE_INCLUDE_DIRECTORIES INTERFACE_SYSTEM_INCLUDE_DIRECTORIES)
      set_property(TARGET ${target} APPEND PROPERTY ${property} $<BUILD_INTERFACE:${directory}>)
    endforeach()
  endforeach()
endfunction()

# Sets `linked` to all that the target links, directly or not.
function(midside_collect_links target)
  get_target_property(own ${target} LINK_LIBRARIES)
  get_target_property(passed_on ${target} INTERFACE_LINK_LIBRARIES)
  # Without the generator expressions around them, such as those of deal.II's target dealii::dealii.
  string(REPLACE "$<$<CONFIG:${CMAKE_BUILD_TYPE}>:" "" items "${own};${passed_on}")
  string(REGEX REPLACE "\\$<[A-Z_]+:|>" "" items "${items}")
  foreach(item ${items})
    if(NOT item IN_LIST linked)
      list(APPEND linked ${item})
      if(TARGET ${item})
        midside_collect_links(${item})
      endif()
    endif()
  endforeach()
  set(linked ${linked} PARENT_SCOPE)
endfunction()

# deal.II has a Debug and a Release library. A program with both frees its static objects twice.
function(midside_refuse_two_deal_iis directory)
  get_property(flavour GLOBAL PROPERTY MIDSIDE_FLAVOUR)
  get_property(other GLOBAL PROPERTY MIDSIDE_OTHER_DEAL_II)
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  foreach(target ${targets})
    set(linked "")
    midside_collect_links(${target})
    if(NOT other IN_LIST linked OR NOT ("midside::midside" IN_LIST linked OR "midside" IN_LIST linked))
      continue()
    endif()
    set(wanted Debug)
    set(build "scripts/build --debug && cmake --install build-debug")
    if(flavour STREQUAL Debug)
      set(wanted Release)
      set(build "scripts/build && cmake --install build")
    endif()
    message(FATAL_ERROR
      "The target ${target} links deal.II's ${wanted} library, and Midside its ${flavour} one. With both, "
      "a program aborts. Either configure this project with\n"
      "  -DCMAKE_BUILD_TYPE=${flavour}\n"
      "or let Midside take its ${wanted} library too. For that, the build type must be ${wanted} when Midside is "
      "found, so find it after deal_ii_initialize_cached_variables(). If the installation lacks that library, add it:\n"
      "  ${build} --component library --prefix PREFIX")
  endforeach()
  get_directory_property(directories DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(below ${directories})
    midside_refuse_two_deal_iis(${below})
  endforeach()
endfunction()

# Checks the targets in and below the directory, once all are defined. Needs CMake 3.19.
function(midside_watch_links flavour directory)
  set_property(GLOBAL PROPERTY MIDSIDE_FLAVOUR ${flavour})
  if(flavour STREQUAL Debug)
    set_property(GLOBAL PROPERTY MIDSIDE_OTHER_DEAL_II "${DEAL_II_TARGET_RELEASE}")
  else()
    set_property(GLOBAL PROPERTY MIDSIDE_OTHER_DEAL_II "${DEAL_II_TARGET_DEBUG}")
  endif()
  if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.19)
    cmake_language(EVAL CODE
      "cmake_language(DEFER DIRECTORY [[${directory}]] CALL midside_refuse_two_deal_iis [[${directory}]])")
  endif()
endfunction()

# Tells builds of deal.II apart, wherever they have been moved.
function(midside_fingerprint_of_deal_ii result)
  set(${result} "${DEAL_II_VERSION}" PARENT_SCOPE)
  foreach(directory ${DEAL_II_INCLUDE_DIRS} ${DEAL_II_PATH}/include) # 9.6 has no such list
    if(EXISTS ${directory}/deal.II/base/config.h)
      file(SHA256 ${directory}/deal.II/base/config.h hash)
      set(${result} ${hash} PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()
