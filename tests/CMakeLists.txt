find_package(GTest REQUIRED CONFIG)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# The tests must run as root in a container, and on more ranks than there are cores. Open MPI 5's
# launcher reads the PRTE_ settings in place of the two before them.
set(test_environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader)

# Launchers with the same TMPDIR share a directory, which one that ends may remove under one that starts.
function(midside_use_own_tmpdir name)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/tmp/${name})
  set_property(TEST ${ARGN} APPEND PROPERTY ENVIRONMENT TMPDIR=${CMAKE_CURRENT_BINARY_DIR}/tmp/${name})
endfunction()

function(midside_add_test name n_ranks)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES PROCESSORS ${n_ranks} TIMEOUT 7200
    ENVIRONMENT "${test_environment};MIDSIDE=$<TARGET_FILE:midside_program>;MPIEXEC=${DEAL_II_MPIEXEC}")
endfunction()

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc unit/*/*.cc)
add_executable(unit_tests ${unit_sources})
midside_setup_target(unit_tests)
midside_compile_by_folder(unit_tests ${unit_sources})
# The library's own does not fit: GCC refuses a precompiled header from another -O or -fPIC.
target_precompile_headers(unit_tests PRIVATE ../cmake/precompiled.h)
target_include_directories(unit_tests PRIVATE unit)
target_compile_definitions(unit_tests PRIVATE MIDSIDE_ROOT="${PROJECT_SOURCE_DIR}")
target_compile_options(unit_tests PRIVATE -O1)
target_link_libraries(unit_tests midside midside_dependencies GTest::gmock)

# Each file defines the suite of its own name: goal_interval.cc has GoalInterval.
file(GLOB suite_files CONFIGURE_DEPENDS unit/*/*.cc)
set(parallel_suites axisymmetry balance curved_domains cycle_views enhanced given_meshes given_solutions goal_lists
  guarantee level_transfers lower_order marking mesh_transfers multigrid point_property property ranks recovery rounding)
foreach(file ${suite_files})
  get_filename_component(name ${file} NAME_WE)
  midside_add_test(unit/${name} 1 unit_tests --suite=${name})
  if(name IN_LIST parallel_suites)
    midside_add_test(unit/${name}.mpirun=3 3 ${DEAL_II_MPIEXEC} -n 3 $<TARGET_FILE:unit_tests> --suite=${name})
    midside_use_own_tmpdir(${name} unit/${name}.mpirun=3)
  endif()
endforeach()

file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file ${program_tests})
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE "test_" "program/" name ${name})
  midside_add_test(${name} 1 ${Python3_EXECUTABLE} -B ${file})
endforeach()
set_tests_properties(program/public_data program/round_trips PROPERTIES SKIP_RETURN_CODE 77)

# Built here so that the compiler and the linter see them; test_installation.py builds them as a user would.
file(GLOB examples CONFIGURE_DEPENDS ../doc/examples/*.cc)
add_library(examples OBJECT EXCLUDE_FROM_ALL ${examples})
midside_setup_target(examples)
target_link_libraries(examples midside)

add_subdirectory(drawn)
add_subdirectory(runs)
add_subdirectory(performance)
