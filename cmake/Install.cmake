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
