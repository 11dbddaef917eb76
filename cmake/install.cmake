include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/midside)
set_target_properties(midside midside_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
file(RELATIVE_PATH bin_to_lib /${CMAKE_INSTALL_BINDIR} /${CMAKE_INSTALL_LIBDIR})
set_target_properties(midside_program PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")

# The Debug and the Release library can share a prefix, to which this component adds one.
install(TARGETS midside EXPORT midside_targets LIBRARY COMPONENT library)
install(TARGETS midside_program)
install(EXPORT midside_targets NAMESPACE midside:: FILE midside-targets.cmake
        DESTINATION ${package_dir}/${MIDSIDE_FLAVOUR} COMPONENT library)
install(DIRECTORY include/midside TYPE INCLUDE)
install(DIRECTORY parameter_files DESTINATION ${CMAKE_INSTALL_DATADIR}/midside)
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md TYPE DOC)

midside_fingerprint_of_deal_ii(MIDSIDE_DEAL_II_FINGERPRINT)
configure_file(cmake/midside-config.cmake.in midside-config.cmake @ONLY)
write_basic_package_version_file(midside-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/midside-config.cmake ${PROJECT_BINARY_DIR}/midside-config-version.cmake
        cmake/consumer.cmake cmake/linker.cmake DESTINATION ${package_dir})

if(NOT is_main_project)
  return()
endif()
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Midside maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS libdeal.ii-dev)
set(CPACK_STRIP_FILES ON)
include(CPack)
