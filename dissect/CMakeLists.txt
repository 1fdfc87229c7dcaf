imscheck_folder(dissect imscheck_base PkgConfig::PCAP PkgConfig::ARCHIVE PkgConfig::GCRYPT
                PkgConfig::XML PkgConfig::ZLIB PkgConfig::LZMA Threads::Threads)
