// Listens to nothing. The benchmark waits for this worker, to know that the extension is installed.
