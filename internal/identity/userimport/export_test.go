package userimport

// Read reads a file, and needs no directory.
func Read(data []byte) { newBatch().read(data, Options{}) }
