add_executable(drawn_runner runner.cc)
midside_setup_target(drawn_runner)
target_link_libraries(drawn_runner midside nlohmann_json::nlohmann_json)

# The first Python on the path may be a private one, which does not see the system's packages.
set(drawn_python "")
foreach(candidate ${Python3_EXECUTABLE} /usr/bin/python3)
  execute_process(COMMAND ${candidate} -c "import mpmath" RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(status EQUAL 0)
    set(drawn_python ${candidate})
    break()
  endif()
endforeach()
if(NOT drawn_python)
  message(WARNING "No Python with mpmath was found, so the test 'drawn' will fail.")
  set(drawn_python ${Python3_EXECUTABLE})
endif()

midside_add_test(drawn 2 ${drawn_python} -B ${CMAKE_CURRENT_SOURCE_DIR}/drawn.py
  --runner $<TARGET_FILE:drawn_runner> --jobs 2 --verify)
