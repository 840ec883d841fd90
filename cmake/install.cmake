# What `cmake --install` and `cpack` put where.

include(CMakePackageConfigHelpers)

file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(infgmres_program PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_program}")
set_target_properties(infgmres infgmres_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(infgmres_deal_ii PROPERTIES EXPORT_NAME deal_ii)

install(TARGETS infgmres infgmres_deal_ii EXPORT infgmres_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS infgmres_program)
install(DIRECTORY include/infgmres TYPE INCLUDE)
install(DIRECTORY docs examples meshes prm DESTINATION ${CMAKE_INSTALL_DATADIR}/infgmres
        PATTERN build EXCLUDE PATTERN output EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DATADIR}/infgmres)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/infgmres)
install(EXPORT infgmres_targets NAMESPACE infgmres:: FILE infgmresTargets.cmake DESTINATION ${package_folder})
configure_file(cmake/infgmresConfig.cmake.in package/infgmresConfig.cmake @ONLY)
write_basic_package_version_file(package/infgmresConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The infgmres developers")
set(CPACK_PACKAGE_DESCRIPTION "Solves A(mu) x = b for thousands of values of mu from a few factorizations.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds the libraries. The headers need deal.II's, and MPI needs its launcher.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev (>= ${DEAL_II_VERSION}), openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0, cmake, g++")
if(TARGET infgmres_python)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}, python3-scipy")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, gmsh")
include(CPack)
