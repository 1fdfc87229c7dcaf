# Run by cpack on the staged files, where Debian wants them otherwise than `cmake --install` does.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()

set(share ${CPACK_TEMPORARY_DIRECTORY}/cli${CPACK_PACKAGING_INSTALL_PREFIX}/share)
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
execute_process(COMMAND gzip -9n ${share}/man/man1/imscheck.1 COMMAND_ERROR_IS_FATAL ANY)

set(plugin ${CPACK_TEMPORARY_DIRECTORY}/plugin${CPACK_PACKAGING_INSTALL_PREFIX})
if(EXISTS ${plugin})
  file(COPY ${share}/doc/imscheck/copyright DESTINATION ${plugin}/share/doc/imscheck-wireshark)
endif()
