imscheck_folder(base)
