cmake_minimum_required(VERSION 3.18)
project(midside_examples LANGUAGES C CXX)

find_package(midside REQUIRED)

foreach(example plain_deal_ii certified_solve adaptive_poisson stokes)
  add_executable(${example} ${example}.cc)
  target_link_libraries(${example} midside::midside)
endforeach()
