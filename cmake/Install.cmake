# The component `cli`. The component `plugin` is in wireshark/CMakeLists.txt.
set(data ${CMAKE_INSTALL_DATADIR})

install(TARGETS imscheck RUNTIME COMPONENT cli)
install(DIRECTORY rules samples schemas DESTINATION ${data}/imscheck COMPONENT cli)
install(FILES packaging/imscheck.bash DESTINATION ${data}/bash-completion/completions
        RENAME imscheck COMPONENT cli)
install(FILES packaging/_imscheck DESTINATION ${data}/zsh/site-functions COMPONENT cli)
install(FILES packaging/imscheck.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT cli)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT cli)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT cli)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright COMPONENT cli)

# The manual links to these folders as it does in the checkout.
file(RELATIVE_PATH data_from_docs ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_DATADIR}/imscheck)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/doc-links)
foreach(folder rules samples schemas)
  file(CREATE_LINK ${data_from_docs}/${folder} ${PROJECT_BINARY_DIR}/doc-links/${folder} SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/doc-links/${folder} DESTINATION ${CMAKE_INSTALL_DOCDIR}
          COMPONENT cli)
endforeach()
