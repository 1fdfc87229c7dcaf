# `cpack -G DEB`: imscheck, and apart from it imscheck-wireshark, which alone needs Wireshark.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "imscheck maintainers" CACHE STRING "The packages' Maintainer field")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/DebianLayout.cmake)

set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_CLI_PACKAGE_NAME imscheck)
set(CPACK_DEBIAN_CLI_PACKAGE_SUGGESTS imscheck-wireshark)
set(CPACK_DEBIAN_CLI_DESCRIPTION
    "The command, with its manual, rule files, schemas and sample captures.")

set(CPACK_DEBIAN_PLUGIN_PACKAGE_NAME imscheck-wireshark)
set(CPACK_DEBIAN_PLUGIN_PACKAGE_RECOMMENDS "wireshark | tshark")
set(CPACK_DEBIAN_PLUGIN_DESCRIPTION "The plugin for Wireshark and tshark.")

pkg_get_variable(CPACK_WIRESHARK_PLUGIN_DIR wireshark plugindir)

include(CPack)
