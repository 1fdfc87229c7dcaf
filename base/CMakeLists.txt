imscheck_folder(base Threads::Threads)
